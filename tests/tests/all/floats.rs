//! Solids stay valid in the floats that they are written in, or are refused.

use polysect::model::Part;
use polysect::shape::{Decoded, Format, Options, Shape, Step};
use polysect::{Error, ErrorKind, Mesh};

use crate::support::{folder, run};

const ON_THE_MAP: [f64; 3] = [500_000.0, 5_400_000.0, 100.0];
const VOLUME: f64 = 10.0 * 8.0 * 3.0 - 9.6 * 7.6 * 2.8;

fn hut(place: [f64; 3]) -> Part {
    let room = Part::cube([9.6, 7.6, 3.0], false).translate([0.2; 3]);
    (Part::cube([10.0, 8.0, 3.0], false) - room).rotate([0.0, 0.0, 20.0]).translate(place)
}

fn through(shape: &Shape, format: Format) -> Result<Shape, Error> {
    let mut bytes = Vec::new();
    shape.write(format, &mut bytes, &Options::default())?;
    Ok(Decoded::new(&bytes, format, None, None, &Default::default())?.value.into_shape())
}

#[test]
fn a_part_on_the_map_is_refused_as_stl_and_held_by_glb() {
    let mesh = |place| Shape::from(hut(place).to_mesh().unwrap());
    let moved =
        mesh([0.0; 3]).transform(&[Step::Translate(ON_THE_MAP.to_vec())], &Options::default()).unwrap();
    for far in [hut(ON_THE_MAP).into(), mesh(ON_THE_MAP), moved.value] {
        let refusal = through(&far, Format::Stl).unwrap_err();
        assert_eq!(refusal.kind(), ErrorKind::InvalidResult);
        assert!(["too coarse", "3MF", "origin"].iter().all(|words| refusal.to_string().contains(words)));

        let back = through(&far, Format::Glb).unwrap();
        assert!(
            (back.measure().unwrap().unwrap() - VOLUME).abs() < 1e-4
                && back.check().unwrap().value.is_empty()
        );
        let [low, wanted] = [&back, &far].map(|shape| shape.bounds().unwrap().unwrap()[0].clone());
        assert!(low.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 1e-5));
    }
}

#[test]
fn floats_that_do_no_harm_are_not_too_coarse() {
    let on_the_grid = Shape::from(Mesh::cuboid(ON_THE_MAP, ON_THE_MAP.map(|x| x + 2.0)));
    assert_eq!(through(&on_the_grid, Format::Stl).unwrap().measure().unwrap(), Some(8.0));
    let down_the_road = through(&hut([3000.0, 0.0, 0.0]).into(), Format::Stl).unwrap();
    assert!((down_the_road.measure().unwrap().unwrap() - VOLUME).abs() < 0.01);
}

#[test]
fn a_foil_and_a_speck_are_not_crushed() {
    for part in [Mesh::cuboid([1.0; 3], [2.0, 2.0, 1.0 + 1e-8]), Mesh::cuboid([0.0; 3], [1e-50; 3])] {
        assert_eq!(through(&part.into(), Format::Stl).unwrap_err().kind(), ErrorKind::InvalidResult);
    }
}

#[test]
fn the_program_writes_nothing_unless_faults_are_accepted() {
    let place = folder(&[]);
    Shape::from(hut(ON_THE_MAP)).save(place.path().join("hut.obj"), &Options::default()).unwrap();
    for command in
        ["union hut.obj", "hull hut.obj", "split hut.obj --plane 0,0,1,101", "transform hut.obj --scale 1"]
    {
        let done = run(&place, &format!("polysect {command} -o hut.stl --draw hut.png"), "");
        assert!(done.status == 2 && done.err.contains("too coarse"), "{command}: {}", done.err);
        assert_eq!(place.path().read_dir().unwrap().count(), 1);
    }
    assert_eq!(run(&place, "polysect union hut.obj --accept-faults -o hut.stl", "").status, 0);
}

#[test]
fn the_image_of_a_valid_solid_is_written_valid() {
    // Most turns round the smaller cube's near corners into the larger cube.
    let mut pair = Mesh::cuboid([0.0; 3], [1.0; 3]);
    pair.append(&Mesh::cuboid([0.25, 0.25, 1f64.next_up()], [0.75, 0.75, 1.5]));
    let (pair, mut spoilt) = (Shape::from(pair), 0);
    for turn in 1..12 {
        let steps = [Step::Rotate(vec![7.0 * f64::from(turn), 11.0, 13.0]), Step::Translate(vec![9.0; 3])];
        let image = pair.transform(&steps, &Options::default()).unwrap().value;
        spoilt += usize::from(!image.check().unwrap().value.is_empty());
        for format in [Format::Obj, Format::Stl] {
            let back = through(&image, format).unwrap();
            assert!(back.check().unwrap().value.is_empty(), "{turn} as {format}");
            assert!((back.measure().unwrap().unwrap() - 1.125).abs() < 1e-5);
        }
    }
    assert!(spoilt > 0);
}
