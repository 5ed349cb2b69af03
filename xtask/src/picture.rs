//! The picture at the top of the README.

use std::error::Error;
use std::f64::consts::FRAC_PI_2;

use polysect::io::draw::{Drawing, Options, View};
use polysect::nalgebra::{Rotation3, Translation3, Vector3};
use polysect::partition::Partition;
use polysect::scene::{Colour, Instance, Label, Scene};
use polysect::{Expression, Mesh};

use crate::shapes::{ball, turned};

const SIDES: u32 = 40;
const AZIMUTH: f64 = 32.0;
const EXPRESSIONS: [&str; 3] = ["block | ball | bars", "(block | ball) - bars", "block & ball - bars"];

fn painted(mesh: Mesh, rgb: [f64; 3]) -> Scene {
    let (mut scene, mut colour, mut label) = (Scene::from(mesh), Colour::default(), Label::default());
    (colour.is_rgb, colour.values, label.colour) = (true, rgb.to_vec(), Some(0));
    (scene.colours, scene.root.labels) = (vec![colour], vec![label]);
    scene.root.face_labels = vec![0; scene.root.mesh.face_count()];
    scene
}

pub fn write(path: &str) -> Result<(), Box<dyn Error>> {
    let (bar, mut bars) = (turned(&[[0.55, -1.55], [0.55, 1.55]], SIDES)?, Mesh::new());
    for turn in [Vector3::zeros(), Vector3::x(), Vector3::y()] {
        bars.append(&bar.transformed(Rotation3::new(FRAC_PI_2 * turn)));
    }
    let operands = [
        painted(Mesh::cuboid([-1.0; 3], [1.0; 3]), [0.25, 0.55, 0.87]),
        painted(ball(1.32, SIDES)?, [0.98, 0.62, 0.15]),
        painted(bars, [0.32, 0.72, 0.35]),
    ];
    let all = Partition::new(operands.iter().map(|operand| &operand.root.mesh), &Default::default())?;

    let (mut row, (sin, cos)) = (Scene::default(), AZIMUTH.to_radians().sin_cos());
    for (text, place) in EXPRESSIONS.into_iter().zip([0.0, 3.7, 7.0]) {
        let outcome = all.evaluate(&Expression::parse(text, &["block", "ball", "bars"])?)?;
        let sources = outcome.sources.iter().map(|source| (source.operand as usize, source.face as usize));
        let result = row.adopt(&Scene::inheriting(outcome.mesh, &operands.each_ref().map(Some), sources)?);
        let shift = polysect::nalgebra::convert(Translation3::new(place * cos, place * sin, 0.0));
        row.root.instances.push(Instance::new(row.definitions.len(), shift));
        row.definitions.push(result);
    }
    let options = Options::default().with_size(1400).with_view(View::new(AZIMUTH, 27.0));
    Ok(std::fs::write(path, Drawing::new().with("booleans", &row).render(&options)?.to_png()?)?)
}
