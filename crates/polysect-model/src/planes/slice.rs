//! Many level sections of a mesh, in time for the mesh and the sections together.
//!
//! Each triangle is put in the list of every height that it reaches. The layers are then independent.

use polysect_geometry::{FillRule, Mesh, Operation, Region};
use polysect_predicates::batch::{self, LANES};
use polysect_predicates::filter::turn_of_rounded;
use polysect_predicates::{Construction, Construction3};
use polysect_spatial::{Lists, map_chunks, map_each, map_each_if, tabulate};

use super::finite_triangles;
use super::section::Cut;
use crate::error::{Error, require};

/// The most pairs of a triangle and a height that it reaches. Their rings take some gigabytes.
const CUT_LIMIT: u64 = 400_000_000;
/// Fewer cuts than this take less time than waking a thread.
const WORTH_THREADS: u64 = 1 << 11;
/// Triangles that one task sorts into layers.
const TASK_SIZE: usize = 1 << 16;

/// The valid region in which a closed mesh meets the plane at each height. Faces in a plane belong to it.
///
/// Each vertex is the float nearest to where an edge passes the plane. The fill rule says what the mesh
/// covers, so its shells may overlap.
///
/// ```
/// use polysect_model::{Part, slice};
///
/// let pyramid = Part::cylinder(4.0, 4.0, 0.0, 4, false).to_mesh()?;
/// let layers = slice(&pyramid, &[0.0, 2.0, 5.0], Default::default())?;
/// assert_eq!(Vec::from_iter(layers.iter().map(|layer| layer.area())), [32.0, 8.0, 0.0]);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn slice(mesh: &Mesh, heights: &[f64], fill: FillRule) -> Result<Vec<Region>, Error> {
    let fill = if fill == FillRule::Auto { FillRule::NonZero } else { fill };
    let options = polysect_planar::Options::default().with_fill(fill);
    layers(mesh, heights, |layer| Ok(polysect_planar::boolean(Operation::Union, &layer.sides()?, &options)?))
}

/// Works on the triangles that reach each height.
pub(super) fn layers<T: Send>(
    mesh: &Mesh,
    heights: &[f64],
    work: impl Fn(&Layer) -> Result<T, Error> + Sync + Send,
) -> Result<Vec<T>, Error> {
    require(heights.iter().all(|height| height.is_finite()), "the height of a slice must be finite")?;
    let (points, triangles) = (mesh.coordinates(), finite_triangles(mesh)?);
    let mut sorted = heights.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    // For each vertex, how many heights are below it, and how many are not above it.
    let ranks = tabulate(points.len(), |vertex| {
        let z = points[vertex][2];
        let below = sorted.partition_point(|&height| height < z);
        [below as u32, below as u32 + u32::from(sorted.get(below) == Some(&z))]
    });
    let span = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|vertex| ranks[vertex as usize]);
        a[0].min(b[0]).min(c[0])..a[1].max(b[1]).max(c[1])
    };
    // Each task has a list for each layer, so it takes no fewer triangles than there are layers.
    let task_size = TASK_SIZE.max(sorted.len());
    let counts =
        map_chunks(&triangles, task_size, |own| own.iter().map(|it| span(it).len() as u64).sum::<u64>());
    let cut_count: u64 = counts.iter().sum();
    require(cut_count <= CUT_LIMIT, "the layers pass the limit of 400 million edges")?;
    let reaching = map_each(triangles.chunks(task_size).collect(), |own| {
        let entries =
            own.iter().zip(0u32..).flat_map(|(corners, at)| span(corners).map(move |layer| (layer, at)));
        (own, Lists::grouped(sorted.len(), entries))
    });

    let layer = |&height: &f64| {
        let (number, mut layer) = (
            sorted.partition_point(|&other| other < height),
            Layer { points, height, triangles: Vec::new() },
        );
        for (own, lists) in &reaching {
            layer.triangles.extend(lists[number].iter().map(|&at| own[at as usize]));
        }
        work(&layer)
    };
    map_each_if(cut_count > WORTH_THREADS, heights.iter().collect(), layer).into_iter().collect()
}

/// The triangles that reach one height.
pub(super) struct Layer<'a> {
    points: &'a [[f64; 3]],
    pub height: f64,
    pub triangles: Vec<[u32; 3]>,
}

impl Layer<'_> {
    pub fn at(&self, vertex: u32) -> [f64; 3] {
        self.points[vertex as usize]
    }

    /// The rings just above the plane and, if a vertex lies in it, also those just below.
    fn sides(&self) -> Result<Vec<Region>, Error> {
        let is_touched =
            self.triangles.as_flattened().iter().any(|&vertex| self.at(vertex)[2] == self.height);
        let mut sides = vec![self.rings(|z| z > self.height)?];
        if is_touched {
            sides.push(self.rings(|z| z >= self.height)?);
        }
        Ok(sides)
    }

    fn rings(&self, is_above: impl Fn(f64) -> bool) -> Result<Region, Error> {
        let cuts = Cut::all(&self.triangles, |vertex| is_above(self.at(vertex)[2]));
        Cut::rings(&cuts, self.points, &self.ends(&cuts), |ends| !turn_of_rounded(ends).is_zero())
            .ok_or(Error::NotClosed)
    }

    /// Where each cut ends.
    fn ends(&self, cuts: &[Cut]) -> Vec<[f64; 2]> {
        let (mut ends, mut edges) = (Vec::with_capacity(cuts.len()), [[[0.0; LANES]; 3]; 2]);
        for cuts in cuts.chunks(LANES) {
            for (lane, cut) in (0..LANES).zip(cuts) {
                for (lanes, vertex) in edges.iter_mut().zip(cut.edges[1]) {
                    [lanes[0][lane], lanes[1][lane], lanes[2][lane]] = self.at(vertex);
                }
            }
            let ([x, y], settled) = batch::at_height(&edges, self.height);
            let end = |(lane, cut): (usize, &Cut)| {
                if settled >> lane & 1 == 1 { [x[lane], y[lane]] } else { self.crossing(cut.edges[1]) }
            };
            ends.extend((0..LANES).zip(cuts).map(end));
        }
        ends
    }

    /// Where an edge meets the plane.
    pub fn crossing(&self, edge: [u32; 2]) -> [f64; 2] {
        let ends = edge.map(|end| self.at(end));
        let [x, y, _] = (ends.into_iter().find(|end| end[2] == self.height))
            .unwrap_or_else(|| Construction3::Slicing(ends, [0.0, 0.0, 1.0, self.height]).round().at);
        [x, y]
    }
}
