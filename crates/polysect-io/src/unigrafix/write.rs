use std::io::{self, Write};

use polysect_geometry::Mesh;
use polysect_geometry::nalgebra::{Affine3, Matrix3, Vector3};
use polysect_scene::{Group, Label, Scene};
use polysect_spatial::Extent;

use super::is_name_byte;
use crate::colour;
use crate::text::{distinct, spelled_numbers, write_items, write_lines};

/// A legal name, whatever the scene held.
fn legal(name: &str) -> String {
    let safe: String =
        name.chars().map(|c| if u8::try_from(c).is_ok_and(is_name_byte) { c } else { '_' }).collect();
    if safe.starts_with(|c: char| !c.is_ascii_digit()) { safe } else { format!("_{safe}") }
}

fn transform(transform: &Affine3<f64>) -> String {
    let (linear, shift) =
        (transform.matrix().fixed_view::<3, 3>(0, 0), transform.matrix().fixed_view::<3, 1>(0, 3));
    let flag = |name: &str, values: &[f64], is_needed: bool| {
        let values = Vec::from_iter(values.iter().map(|x| x + 0.0));
        if is_needed { format!(" {name} {}", spelled_numbers(&values)) } else { String::new() }
    };
    flag("-M3", linear.transpose().as_slice(), linear != Matrix3::identity())
        + &flag("-ta", shift.as_slice(), shift.iter().any(|&x| x != 0.0))
}

struct Names {
    colours: Vec<String>,
    definitions: Vec<String>,
}

impl Names {
    /// The name and the colour, each after a space or empty.
    fn of(&self, label: Option<&Label>) -> (String, String) {
        let spaced = |word: Option<String>| word.map_or_else(String::new, |word| format!(" {word}"));
        let colour = label.and_then(|label| self.colours.get(label.colour?));
        (spaced(label.and_then(|label| label.name.as_deref()).map(legal)), spaced(colour.cloned()))
    }
}

/// The scene must pass its check.
pub(crate) fn write(scene: &Scene, writer: &mut impl Write) -> io::Result<()> {
    let names = Names {
        colours: distinct(scene.colours.iter().map(|colour| legal(&colour.name)), '#'),
        definitions: distinct(scene.definitions.iter().map(|group| legal(&group.name)), '#'),
    };
    for directive in &scene.directives {
        writeln!(writer, "{};", directive.replace([';', '{', '}'], " "))?;
    }
    for (colour, name) in scene.colours.iter().zip(&names.colours) {
        let (kind, values) = match (colour.is_rgb, colour.values.as_slice()) {
            (true, [_, _, _]) => ("c_rgb", colour.values.clone()),
            (false, [_, rest @ ..]) if rest.len() < 4 => ("c", colour.values.clone()),
            _ => ("c_rgb", colour.rgba().unwrap_or(colour::GREY)[..3].to_vec()),
        };
        writeln!(writer, "{kind} {name} {};", spelled_numbers(&values))?;
    }
    let mut used = vec![false; scene.definitions.len()];
    scene.root.instances.iter().for_each(|instance| used[instance.definition] = true);
    for (position, group) in scene.definitions.iter().enumerate().rev() {
        let is_used = used[position];
        group.instances.iter().for_each(|instance| used[instance.definition] |= is_used);
    }
    for ((group, name), _) in
        scene.definitions.iter().zip(&names.definitions).zip(used).filter(|entry| entry.1)
    {
        writeln!(writer, "def {name};")?;
        write_group(group, &names, writer)?;
        writeln!(writer, "end;")?;
    }
    write_group(&scene.root, &names, writer)
}

/// Whether the faces lie near the plane of the largest.
fn is_flat(mesh: &Mesh, faces: std::ops::Range<usize>) -> bool {
    let faces = faces.filter_map(|face| mesh.face(face));
    let points =
        faces.clone().flat_map(|face| face.indices()).map(|&vertex| mesh.coordinates()[vertex as usize]);
    let extent = Extent::of(points.clone());
    let local = |point: [f64; 3]| (Vector3::from(point) - Vector3::from(extent.low)) * extent.unit_scale();
    let normals = faces.map(|face| {
        let sides = face.edges().map(|edge| edge.map(|vertex| local(mesh.coordinates()[vertex as usize])));
        sides.map(|[from, to]| from.cross(&to)).sum::<Vector3<f64>>()
    });
    let normal = normals.max_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or_default();
    Extent::of(points.map(|point| [local(point).dot(&normal)])).half_size()[0] <= 1e-6 * normal.norm()
}

fn write_group(group: &Group, names: &Names, writer: &mut impl Write) -> io::Result<()> {
    let mesh = &group.mesh;
    write_lines(writer, mesh.coordinates().len(), |vertex, text| {
        text.extend(format!("v v{vertex} {};", spelled_numbers(&mesh.coordinates()[vertex])).bytes());
    })?;
    let contour = |prefix: char, vertices: &mut dyn Iterator<Item = usize>| {
        format!(" ({})", vertices.map(|vertex| format!("{prefix}{vertex}")).collect::<Vec<_>>().join(" "))
    };
    let mut continues = vec![false; mesh.face_count() + 1];
    let mut start = 0;
    for run in group.face_labels[..group.face_labels.len().min(mesh.face_count())].chunk_by(|a, b| a == b) {
        let faces = start..start + run.len();
        // Other formats give one label to a whole group, but a statement is one flat face.
        if run.len() > 1 && group.label(start).is_some() && is_flat(mesh, faces.clone()) {
            continues[start + 1..faces.end].fill(true);
        }
        start = faces.end;
    }
    write_items(writer, mesh.face_count(), |range, text| {
        for (number, face) in range.filter_map(|number| Some((number, mesh.face(number)?))) {
            let (name, colour) = names.of(group.label(number));
            if !continues[number] {
                text.extend(format!("f{name}").bytes());
            }
            for (position, corners) in face.loops().enumerate() {
                // A face needs three vertices, even one without area.
                let length = if position == 0 { corners.len().max(3) } else { corners.len() };
                text.extend(
                    contour('v', &mut corners.iter().cycle().take(length).map(|&vertex| vertex as usize))
                        .bytes(),
                );
            }
            if !continues[number + 1] {
                text.extend(format!("{colour};\n").bytes());
            }
        }
    })?;
    let mut count = 0;
    for wire in &group.wires {
        let ((name, colour), mut paths) = (names.of(Some(&wire.label)), String::new());
        for path in &wire.paths {
            (count..).zip(path).try_for_each(|(vertex, point)| {
                writeln!(writer, "v w{vertex} {};", spelled_numbers(point))
            })?;
            paths += &contour('w', &mut (count..count + path.len()));
            count += path.len();
        }
        writeln!(writer, "w{name}{paths}{colour};")?;
    }
    for instance in &group.instances {
        let (name, colour) = names.of(Some(&instance.label));
        let placed = format!(
            "{name} ({}{colour}{})",
            names.definitions[instance.definition],
            transform(&instance.transform)
        );
        if instance.count == 1 {
            writeln!(writer, "i{placed};")?
        } else {
            writeln!(writer, "a{placed} {}{};", instance.count, transform(&instance.step))?
        }
    }
    Ok(())
}
