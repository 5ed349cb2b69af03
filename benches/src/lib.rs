//! Generated workloads, for the benchmarks and the race.

mod cad;
mod rings;
mod solids;

use std::f64::consts::TAU;

use fastrand::Rng;
use polysect::nalgebra::{Isometry3, Rotation2, Rotation3, Scale3, Translation2, Translation3, Vector3};
use polysect::{FillRule, Mesh, Operation, Region, partition, planar};

use self::solids::{lathe, polar, scan, sphere};

/// The operands of a workload.
pub enum Operands {
    /// One or two regions, to be filled by the non-zero rule.
    Regions(Vec<Region>),
    /// Triangle meshes.
    Meshes(Vec<Mesh>),
    /// Parts to be united, each of which is its first mesh less the others.
    Model(Vec<Vec<Mesh>>),
    /// Each mesh is cut from the last result, whose volume is asked for at every step.
    Chain(Vec<Mesh>),
}

/// One boolean.
pub struct Workload {
    /// A name without spaces.
    pub name: &'static str,
    /// What is computed.
    pub operation: Operation,
    /// Makes the operands. Input and output together grow in proportion to the size, where 1 is usual.
    pub operands: fn(f64) -> Operands,
}

impl Workload {
    /// The result's area or volume, and the number of its vertices (2D) or triangles (3D).
    pub fn run(&self, operands: &Operands) -> Result<(impl Fn() -> f64 + use<>, usize), polysect::Error> {
        let (mut region, mut mesh) = (Region::new(), Mesh::new());
        let options = partition::Options::default().with_triangulate(true).with_join_coplanar(true);
        match operands {
            Operands::Regions(regions) => {
                region = planar::boolean(
                    self.operation,
                    regions,
                    &planar::Options::default().with_fill(FillRule::NonZero),
                )?
            }
            Operands::Meshes(meshes) => mesh = partition::boolean(self.operation, meshes, &options)?.mesh,
            Operands::Model(parts) => mesh = cad::model(parts, &options)?.into_outcome(&options)?.mesh,
            Operands::Chain(meshes) => mesh = cad::chain(meshes, &options)?.into_outcome(&options)?.mesh,
        }
        let size = region.coordinates().len() + mesh.face_count();
        Ok((move || region.area() + mesh.volume(), size))
    }
}

/// All workloads.
pub const WORKLOADS: &[Workload] = &[
    Workload {
        name: "coasts",
        operation: Operation::Union,
        operands: |size| Operands::Regions(vec![coast(1, size), coast(2, size)]),
    },
    Workload { name: "discs", operation: Operation::Union, operands: discs },
    Workload { name: "checkerboard", operation: Operation::Xor, operands: checkerboard },
    Workload { name: "combs", operation: Operation::Intersection, operands: combs },
    Workload { name: "diagonals", operation: Operation::Union, operands: diagonals },
    Workload { name: "fan", operation: Operation::Union, operands: fan },
    Workload { name: "copies", operation: Operation::Union, operands: copies },
    Workload { name: "stagger", operation: Operation::Union, operands: stagger },
    Workload { name: "pile", operation: Operation::Union, operands: pile },
    Workload { name: "tangles", operation: Operation::Intersection, operands: tangles },
    Workload {
        name: "apart",
        operation: Operation::Union,
        operands: |size| Operands::Regions(rings::apart(500_000.0 * size).to_vec()),
    },
    Workload {
        name: "windows",
        operation: Operation::Difference,
        operands: |size| Operands::Regions(rings::windows(500_000.0 * size).to_vec()),
    },
    Workload {
        name: "net",
        operation: Operation::Intersection,
        operands: |size| Operands::Regions(rings::net(3200.0 * size.sqrt()).to_vec()),
    },
    Workload {
        name: "nested_bars",
        operation: Operation::Xor,
        operands: |size| Operands::Regions(rings::nested_bars(130_000.0 * size).to_vec()),
    },
    Workload {
        name: "corrosion",
        operation: Operation::Difference,
        operands: |size| Operands::Regions(rings::corrosion(330_000.0 * size).to_vec()),
    },
    Workload {
        name: "windmills",
        operation: Operation::Difference,
        operands: |size| Operands::Regions(rings::windmills(440_000.0 * size).to_vec()),
    },
    Workload {
        name: "whole_tangles",
        operation: Operation::Intersection,
        operands: |size| Operands::Regions(rings::whole_tangles(2000.0 * size.sqrt()).to_vec()),
    },
    Workload {
        name: "octagons",
        operation: Operation::Union,
        operands: |_| {
            Operands::Regions(vec![
                Region::from_ring(disc([0.0; 2], 1.0, 8)),
                Region::from_ring(disc([0.7, 0.3], 1.0, 8)),
            ])
        },
    },
    Workload {
        name: "spheres",
        operation: Operation::Difference,
        operands: |size| two_spheres(size, 360.0, 0.4),
    },
    Workload {
        name: "scans",
        operation: Operation::Union,
        operands: |size| Operands::Meshes(vec![scan(1, size), scan(2, size)]),
    },
    Workload { name: "grazing", operation: Operation::Union, operands: |size| two_spheres(size, 100.0, 0.0) },
    Workload { name: "balls", operation: Operation::Union, operands: balls },
    Workload { name: "plate", operation: Operation::Difference, operands: plate },
    Workload { name: "stack", operation: Operation::Union, operands: stack },
    Workload { name: "cones", operation: Operation::Difference, operands: cones },
    Workload { name: "rods", operation: Operation::Union, operands: rods },
    Workload {
        name: "wheels",
        operation: Operation::Union,
        operands: |size| Operands::Model(cad::wheels(size)),
    },
    Workload {
        name: "milling",
        operation: Operation::Difference,
        operands: |size| Operands::Chain(cad::milling(size)),
    },
    Workload {
        name: "carving",
        operation: Operation::Difference,
        operands: |size| Operands::Chain(cad::carving(size)),
    },
    Workload {
        name: "boxes",
        operation: Operation::Union,
        operands: |_| {
            Operands::Meshes(
                [0.0, 0.4].map(|x| Mesh::cuboid([x, x / 2.0, x / 3.0], [x + 1.0; 3]).triangulated()).to_vec(),
            )
        },
    },
];

/// A name, an operation, and what makes its two operands with about so many vertices.
pub type SmallWorkload = (&'static str, Operation, fn(f64) -> [Region; 2]);

/// The workloads that are also raced at small sizes.
pub const SMALL_WORKLOADS: &[SmallWorkload] = &[
    ("apart", Operation::Union, rings::apart),
    ("windows", Operation::Difference, rings::windows),
    ("net", Operation::Intersection, rings::net),
    ("nested_bars", Operation::Xor, rings::nested_bars),
    ("corrosion", Operation::Difference, rings::corrosion),
    ("windmills", Operation::Difference, rings::windmills),
    ("whole_tangles", Operation::Intersection, rings::whole_tangles),
];

fn disc([x, y]: [f64; 2], radius: f64, sides: u32) -> impl Iterator<Item = [f64; 2]> {
    (0..sides)
        .map(move |i| polar(radius, TAU * f64::from(i) / f64::from(sides)))
        .map(move |[u, v]| [x + u, y + v])
}

fn polygons<R: IntoIterator<Item = [f64; 2]>>(rings: impl Iterator<Item = R>) -> Region {
    let mut region = Region::new();
    rings.for_each(|ring| region.push_polygon(ring));
    region
}

/// A ring whose radius has waves of every length.
fn coast(seed: u64, size: f64) -> Region {
    let (mut random, count) = (Rng::with_seed(seed), (300_000.0 * size) as u32);
    let phases: Vec<f64> = (0..count.ilog2() - 2).map(|_| TAU * random.f64()).collect();
    let radius = |angle: f64| {
        1.0 + (0..)
            .zip(&phases)
            .map(|(octave, phase)| (2f64.powi(octave) * angle + phase).sin() * 0.1 * 0.6f64.powi(octave))
            .sum::<f64>()
    };
    Region::from_ring(
        (0..count).map(|i| TAU * f64::from(i) / f64::from(count)).map(|angle| polar(radius(angle), angle)),
    )
}

fn discs(size: f64) -> Operands {
    let (mut random, side) = (Rng::with_seed(3), 170.0 * size.sqrt());
    Operands::Regions(vec![polygons(
        (0..(15_000.0 * size) as u32)
            .map(|_| disc([side * random.f64(), side * random.f64()], 0.5 + random.f64(), 32)),
    )])
}

fn checkerboard(size: f64) -> Operands {
    let side = (150.0 * size.sqrt()) as u32;
    let squares = polygons(
        (0..side * side)
            .map(|i| [i / side, i % side].map(|step| f64::from(3 * step)))
            .map(|[x, y]| [[x, y], [x + 2.0, y], [x + 2.0, y + 2.0], [x, y + 2.0]]),
    );
    Operands::Regions(vec![squares.transformed(Translation2::new(1.5, 1.5)), squares])
}

/// Long strips side by side, about the origin.
fn strips(count: f64) -> Region {
    polygons(
        (0..count as u32)
            .map(|i| 2.0 * f64::from(i) - count)
            .map(|x| [[x, -count], [x + 1.0, -count], [x + 1.0, count], [x, count]]),
    )
}

fn combs(size: f64) -> Operands {
    Operands::Regions(
        [0.7, 2.2].map(|angle| strips(250.0 * size.sqrt()).transformed(Rotation2::new(angle))).to_vec(),
    )
}

fn diagonals(size: f64) -> Operands {
    Operands::Regions(vec![strips(4000.0 * size).transformed(Rotation2::new(0.8))])
}

fn fan(size: f64) -> Operands {
    let count = (4000.0 * size) as u32;
    let rim = |half_step: u32| polar(1.0, TAU * f64::from(half_step) / f64::from(2 * count));
    Operands::Regions(vec![polygons((0..count).map(|i| [[0.0; 2], rim(2 * i), rim(2 * i + 1)]))])
}

fn copies(size: f64) -> Operands {
    Operands::Regions(vec![polygons((0..(2000.0 * size) as u32).map(|_| disc([0.0; 2], 1.0, 12)))])
}

/// Long rectangles in a row, each a little further along than the last.
fn stagger(size: f64) -> Operands {
    let count = 2000.0 * size;
    let rectangle = |x: f64| [[x, 0.0], [x + count, 0.0], [x + count, 1.0], [x, 1.0]];
    Operands::Regions(vec![polygons((0..count as u32).map(f64::from).map(rectangle))])
}

/// Discs so close together that nearly every crossing is buried in the union.
fn pile(size: f64) -> Operands {
    let mut random = Rng::with_seed(5);
    let discs = (0..(1000.0 * size) as u32).map(|_| disc([3.0 * random.f64(), 3.0 * random.f64()], 1.0, 64));
    Operands::Regions(vec![polygons(discs)])
}

/// Two rings through random points of a square. Their crossings grow with the size.
fn tangles(size: f64) -> Operands {
    let mut random = Rng::with_seed(6);
    let mut ring =
        || Region::from_ring((0..(800.0 * size.sqrt()) as u32).map(|_| [random.f64(), random.f64()]));
    Operands::Regions(vec![ring(), ring()])
}

fn two_spheres(size: f64, bands: f64, shift: f64) -> Operands {
    let ball = sphere((bands * size.sqrt()) as u32);
    Operands::Meshes(vec![
        ball.transformed(Isometry3::new(Vector3::repeat(shift), Vector3::new(0.3, 0.5, 0.2))),
        ball,
    ])
}

fn balls(size: f64) -> Operands {
    let (mut random, ball) = (Rng::with_seed(4), sphere(20));
    let mut placed = |_| {
        let (radius, centre) =
            (0.6 + 0.6 * random.f64(), Vector3::from_fn(|_, _| 9.0 * size.cbrt() * random.f64()));
        ball.transformed(Rotation3::new(centre))
            .transformed(Scale3::new(radius, radius, radius))
            .transformed(Translation3::from(centre))
    };
    Operands::Meshes((0..(150.0 * size) as u32).map(&mut placed).collect())
}

/// Holes that are flush with both faces.
fn plate(size: f64) -> Operands {
    let (side, drill, mut drills) =
        ((20.0 * size.sqrt()) as u32, lathe(40, [0.0, 1.0], &[[0.35, 0.0], [0.35, 1.0]]), Mesh::new());
    (0..side * side).for_each(|i| {
        drills.append(&drill.transformed(Translation3::new(
            f64::from(i / side) + 0.5,
            f64::from(i % side) + 0.45,
            0.0,
        )))
    });
    Operands::Meshes(vec![Mesh::cuboid([0.0; 3], [side.into(), side.into(), 1.0]).triangulated(), drills])
}

/// Copies of one ball, each an operand, and one ball that cuts them.
fn stack(size: f64) -> Operands {
    let mut balls = vec![sphere(4); (1000.0 * size) as usize];
    balls.push(sphere(4).transformed(Translation3::new(0.5, 0.3, 0.2)));
    Operands::Meshes(balls)
}

/// Two cones, whose sides and bases are fans of slivers. The tip of one enters the base of the other.
fn cones(size: f64) -> Operands {
    let cone = lathe((10_000.0 * size) as u32, [0.0, 2.0], &[[1.0, 0.0]]);
    let pose = Isometry3::new(Vector3::new(0.4, 0.3, -1.7), Vector3::new(0.05, 0.03, 0.0));
    let entering = cone.transformed(pose);
    Operands::Meshes(vec![cone, entering])
}

/// Three finely divided tubes that pass each other closely, in different tilted directions.
fn rods(size: f64) -> Operands {
    let rod = lathe((3000.0 * size) as u32, [-9.0, 9.0], &[[1.0, -9.0], [1.0, 9.0]]);
    let placed = |(turn, height): (f64, f64)| {
        let lying = rod.transformed(Rotation3::new(Vector3::new(TAU / 4.0, 0.0, 0.0)));
        let posed = lying.transformed(Isometry3::new(Vector3::z() * height, Vector3::z() * turn));
        posed.transformed(Rotation3::new(Vector3::new(0.4, 0.5, 0.3)))
    };
    Operands::Meshes([(0.0, 0.0), (1.0, 2.01), (2.0, 4.02)].map(placed).to_vec())
}
