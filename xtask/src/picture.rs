//! The pictures of the manual.

use std::error::Error;

use polysect::Operation;
use polysect::model::{Evaluated, Part, Sketch};
use polysect::nalgebra::Translation3;
use polysect::scene::{Instance, Scene};
use polysect::shape::{Shape, View, draw};

const SIDES: usize = 40;
const AZIMUTH: f64 = 32.0;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn scene(part: &Part) -> Outcome<Scene> {
    match part.tree().evaluate(&Default::default(), false)? {
        Evaluated::Solid { scene, .. } => Ok(*scene),
        Evaluated::Region(_) => Err("a part is no region".into()),
    }
}

fn booleans() -> Outcome<Scene> {
    let block = Part::cube([2.0; 3], true).color([0.25, 0.55, 0.87, 1.0]);
    let ball = Part::sphere(1.32, SIDES).color([0.98, 0.62, 0.15, 1.0]);
    let bar = Part::cylinder(3.1, 0.55, 0.55, SIDES, true).color([0.32, 0.72, 0.35, 1.0]);
    let bars = &bar + bar.rotate([90.0, 0.0, 0.0]) + bar.rotate([0.0, 90.0, 0.0]);
    let (mut row, (sin, cos)) = (Scene::default(), AZIMUTH.to_radians().sin_cos());
    for (part, place) in
        [(&block + &ball + &bars, 0.0), (&block + &ball - &bars, 3.7), ((block & ball) - bars, 7.0)]
    {
        let result = row.adopt(&scene(&part)?);
        let shift = polysect::nalgebra::convert(Translation3::new(place * cos, place * sin, 0.0));
        row.root.instances.push(Instance::new(row.definitions.len(), shift));
        row.definitions.push(result);
    }
    Ok(row)
}

/// That of `docs/parts.md`.
fn handwheel() -> Outcome<Scene> {
    let rim = Sketch::circle(5.0, 24).translate([35.0, 0.0]).revolve(90, 360.0);
    let ends =
        Part::sphere(4.5, 24).translate([6.0, 0.0, -4.0]) + Part::sphere(2.5, 24).translate([35.0, 0.0, 0.0]);
    let spokes = (0..5).map(|turn| ends.hull().rotate([0.0, 0.0, 72.0 * f64::from(turn)]));
    let hub = Part::cylinder(16.0, 12.0, 9.0, 60, false).translate([0.0, 0.0, -10.0]);
    let keyed = Sketch::circle(4.5, 40) + Sketch::square([6.0, 3.0], false).translate([0.0, -1.5]);
    let metal =
        Part::combine(Operation::Union, spokes) + hub - keyed.extrude(30.0).translate([0.0, 0.0, -15.0]);
    scene(&(rim.color([0.85, 0.25, 0.2, 1.0]) + metal.color([0.7, 0.74, 0.8, 1.0])))
}

pub fn write(folder: &str) -> Outcome<()> {
    for (name, scene, size, elevation) in
        [("picture", booleans()?, 1400, 27.0), ("handwheel", handwheel()?, 560, 38.0)]
    {
        let picture = draw([&Shape::from(scene)], &[], View::new(AZIMUTH, elevation), size)?.value;
        std::fs::write(format!("{folder}/{name}.png"), picture.to_png()?)?;
    }
    Ok(())
}
