//! Mends the meshes that were read, and tells what was done.

use polysect::Mesh;
use polysect::io::{Format, Shape};
use rayon::prelude::*;

use crate::arguments::{Fill, Reading};
use crate::files::Input;
use crate::report::{self, counted};

pub(crate) fn mend(inputs: &mut [Input], reading: &Reading) {
    let notes: Vec<Vec<String>> =
        inputs.par_iter_mut().map(|input| mend_input(input, reading.fill)).collect();
    for (input, notes) in inputs.iter().zip(notes) {
        notes.iter().for_each(|note| report::note(format_args!("{}: {note}", input.name)));
    }
}

fn mend_input(input: &mut Input, fill: Fill) -> Vec<String> {
    let meshes: Vec<&mut Mesh> = match &mut input.shape {
        Shape::Mesh(mesh) => vec![mesh],
        Shape::Scene(scene) => {
            scene.definitions.iter_mut().chain([&mut scene.root]).map(|group| &mut group.mesh).collect()
        }
        _ => Vec::new(),
    };
    let mut counts = [0; 5];
    for found in meshes.into_iter().map(Mesh::mend) {
        let each = [
            found.welded_vertices,
            found.flipped_faces,
            found.repeated_faces,
            found.flat_faces,
            found.inside_out_shells,
        ];
        counts = std::array::from_fn(|at| counts[at] + each[at]);
    }
    // UNIGRAFIX has no right way round, and the signed rules are chosen for the sake of direction.
    if input.format == Format::Unigrafix || matches!(fill, Fill::Positive | Fill::Negative) {
        counts[4] = 0;
    }
    let [welded, flipped, repeated, flat, inside_out] = counts;
    let notes = [
        format!("welded the seams at {}", counted(welded, "point")),
        format!("turned over {}", counted(flipped, "stray face")),
        format!("skipped {}", counted(repeated, "repeated face")),
        format!("skipped {} without area", counted(flat, "face")),
        format!("took {} for solid", counted(inside_out, "inside-out shell")),
    ];
    notes.into_iter().zip(counts).filter(|entry| entry.1 > 0).map(|entry| entry.0).collect()
}
