//! CAD work: a model of many flush parts, and two chains of cuts.

use std::f64::consts::TAU;

use polysect::nalgebra::{Isometry3, Rotation3, Scale3, Translation3, Vector3};
use polysect::partition::{Error, Options, Solid};
use polysect::{Mesh, Operation};

use crate::solids::{lathe, polar, sphere};

fn cylinder(sides: u32, radius: f64, [bottom, top]: [f64; 2]) -> Mesh {
    lathe(sides, [bottom, top], &[[radius, bottom], [radius, top]])
}

fn block(low: [f64; 3], high: [f64; 3]) -> Mesh {
    Mesh::cuboid(low, high).triangulated()
}

/// A grid of cog wheels that overlap. Teeth, holes and spokes are flush with their wheel, and all is tilted.
pub(crate) fn wheels(size: f64) -> Vec<Vec<Mesh>> {
    let about_z =
        |mesh: &Mesh, count: u32| {
            Vec::from_iter((0..count).map(|i| {
                mesh.transformed(Rotation3::new(Vector3::z() * TAU * f64::from(i) / f64::from(count)))
            }))
        };
    let hole = cylinder(24, 1.5, [0.0, 2.0]).transformed(Translation3::new(6.0, 0.0, 0.0));
    let rim = [
        vec![cylinder(96, 10.0, [0.0, 2.0])],
        about_z(&hole, 6),
        about_z(&block([9.0, -0.5, 0.0], [11.0, 0.5, 2.0]), 24),
    ]
    .concat();
    let hub = vec![
        cylinder(48, 3.0, [0.0, 5.0]),
        cylinder(24, 1.0, [0.0, 5.0]),
        block([0.0, -0.3, 0.0], [1.4, 0.3, 5.0]),
    ];
    let (count, tilt) = ((40.0 * size) as u32, Rotation3::from_euler_angles(0.3, 0.5, 0.7));
    let placed = |(i, part): (u32, &Vec<Mesh>)| {
        let pose = Isometry3::new(
            Vector3::new(19.0 * f64::from(i / 5), 19.0 * f64::from(i % 5), 0.0),
            Vector3::z() * f64::from(i),
        );
        part.iter().map(|mesh| mesh.transformed(pose).transformed(tilt)).collect()
    };
    (0..count).flat_map(|i| [(i, &rim), (i, &hub)]).map(placed).collect()
}

/// A tilted block, and a flat end mill at each step of a wavy path.
pub(crate) fn milling(size: f64) -> Vec<Mesh> {
    let (count, mill) = ((200.0 * size) as u32, cylinder(24, 3.0, [6.0, 26.0]));
    let tools = (0..count)
        .map(f64::from)
        .map(|i| mill.transformed(Translation3::new(0.7 * i, 8.0 * (i / 15.0).sin(), 0.0)));
    let stock = block([-10.0, -15.0, -10.0], [0.7 * f64::from(count) + 10.0, 15.0, 10.0]);
    [stock]
        .into_iter()
        .chain(tools)
        .map(|mesh| mesh.transformed(Rotation3::from_euler_angles(0.3, 0.5, 0.7)))
        .collect()
}

/// A finely divided ball, and small ones along a spiral on its surface.
pub(crate) fn carving(size: f64) -> Vec<Mesh> {
    let count = (200.0 * size) as u32;
    let tool = sphere(8).transformed(Scale3::from([0.04 / size.sqrt(); 3]));
    let place = |i: f64| {
        let z = 1.8 * i / f64::from(count) - 0.9;
        let [x, y] = polar((1.0 - z * z).sqrt(), 2.4 * i);
        tool.transformed(Translation3::new(x, y, z))
    };
    [sphere((100.0 * size.sqrt()) as u32)].into_iter().chain((0..count).map(f64::from).map(place)).collect()
}

/// The union of parts, each of which is its first mesh less the others.
pub(crate) fn model(parts: &[Vec<Mesh>], options: &Options) -> Result<Solid, Error> {
    let part = |meshes: &Vec<Mesh>| {
        let solids = meshes.iter().map(|mesh| Solid::new(mesh, options)).collect::<Result<Vec<_>, _>>()?;
        Solid::boolean(Operation::Difference, solids, options)
    };
    Solid::boolean(Operation::Union, parts.iter().map(part).collect::<Result<Vec<_>, _>>()?, options)
}

/// Each mesh is cut from the last result, whose volume is asked for.
pub(crate) fn chain(meshes: &[Mesh], options: &Options) -> Result<Solid, Error> {
    let mut solids = meshes.iter().map(|mesh| Solid::new(mesh, options));
    let first = solids.next().transpose()?.unwrap_or_default();
    solids.try_fold(first, |stock, tool| {
        stock.difference(&tool?).inspect(|rest| _ = std::hint::black_box(rest.volume()))
    })
}
