//! The shapes with which iOverlay and Clipper2 measure themselves: many small rings, on whole numbers.
//!
//! Each function makes two operands with about so many vertices together.

use std::f64::consts::TAU;

use fastrand::Rng;
use polysect::Region;

type Point = [f64; 2];

/// The rings that `make` gives for each column and row of a square grid.
fn grid<R: IntoIterator<Item = Point>>(side: u32, make: impl Fn(u32, u32) -> Vec<R>) -> Region {
    let mut region = Region::new();
    (0..side * side)
        .flat_map(|cell| make(cell / side, cell % side))
        .for_each(|ring| region.push_polygon(ring));
    region
}

/// The side of a grid with so many vertices in each cell.
fn side(vertices: f64, each: f64) -> u32 {
    ((vertices / each).sqrt().round() as u32).max(1)
}

fn rectangle([left, bottom]: Point, [right, top]: Point) -> [Point; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

fn squares(side: u32, start: f64, width: f64) -> Region {
    grid(side, |column, row| {
        let corner = [column, row].map(|step| start + 30.0 * f64::from(step));
        vec![rectangle(corner, corner.map(|x| x + width))]
    })
}

/// Upright bars, given by two corners, and the same bars lying.
fn upright_and_lying(bars: impl Iterator<Item = [Point; 2]>) -> [Region; 2] {
    let [mut upright, mut lying] = [Region::new(), Region::new()];
    for [low, high] in bars {
        upright.push_polygon(rectangle(low, high));
        lying.push_polygon(rectangle([low[1], low[0]], [high[1], high[0]]));
    }
    [upright, lying]
}

/// Squares between squares, none of which meet.
pub fn apart(vertices: f64) -> [Region; 2] {
    let side = side(vertices, 8.0).max(2);
    [squares(side, 0.0, 10.0), squares(side - 1, 15.0, 10.0)]
}

/// A small square inside each large one.
pub fn windows(vertices: f64) -> [Region; 2] {
    let side = side(vertices, 8.0);
    [squares(side, 0.0, 20.0), squares(side, 5.0, 10.0)]
}

/// Every upright bar crosses every lying one.
pub fn net(vertices: f64) -> [Region; 2] {
    let count = (vertices / 8.0).round();
    let bar = |left: f64| [[left, 0.0], [left + 10.0, 20.0 * count]];
    upright_and_lying((0..count as u32).map(|number| bar(5.0 + 20.0 * f64::from(number))))
}

/// Square frames inside each other, each of four bars that overlap at the corners.
pub fn nested_bars(vertices: f64) -> [Region; 2] {
    let reaches = (1..=(vertices / 16.0).round() as u32).map(|number| 4.0 * f64::from(number));
    let lefts = reaches.clone().map(|reach| (-reach, reach)).chain(reaches.map(|reach| (reach - 2.0, reach)));
    upright_and_lying(lefts.map(|(left, reach)| [[left, -reach], [left + 2.0, reach]]))
}

/// Regular polygons of three to seven sides, and smaller ones that eat into them.
pub fn corrosion(vertices: f64) -> [Region; 2] {
    let field = |side: u32, start: f64, step: f64, radius: f64| {
        grid(side, |row, column| {
            let (sides, [x, y]) =
                ((row + column) % 5 + 3, [column, row].map(|at| start + step * f64::from(at)));
            let angles = (0..sides).map(move |corner| TAU * f64::from(corner) / f64::from(sides));
            vec![angles.map(move |angle| [x + radius * angle.cos(), y + radius * angle.sin()])]
        })
    };
    [field(side(vertices, 36.0), 0.0, 100.0, 40.0), field(side(vertices, 5.8), -40.0, 40.0, 16.0)]
}

/// Four triangles and four squares in each cell, which cross and touch at whole numbers.
pub fn windmills(vertices: f64) -> [Region; 2] {
    let sails = [[0, 0, 0, 3, -3, 0], [0, 1, 3, 1, 0, 4], [1, 0, -2, 0, 1, -3], [1, 1, 1, -2, 4, 1]];
    let sails = sails.map(|sail| sail.map(f64::from).as_chunks().0.to_vec());
    let boxes = [[-3.0, 1.0], [1.0, 2.0], [-2.0, -3.0], [2.0, -2.0]];
    let boxes = boxes.map(|corner| rectangle(corner, corner.map(|x| x + 2.0)).to_vec());
    [sails, boxes].map(|rings| {
        grid(side(vertices, 28.0), |column, row| {
            let placed =
                |&[x, y]: &Point| [80.0 * f64::from(column) + 10.0 * x, 80.0 * f64::from(row) + 10.0 * y];
            rings.iter().map(|ring| Vec::from_iter(ring.iter().map(placed))).collect()
        })
    })
}

/// Two rings through random pixels of a screen.
pub fn whole_tangles(vertices: f64) -> [Region; 2] {
    let mut random = Rng::with_seed(7);
    let mut pixel = |_| [random.u32(..800), random.u32(..600)].map(f64::from);
    [(); 2].map(|()| Region::from_ring((0..(vertices / 2.0) as u32).map(&mut pixel)))
}
