use insta::assert_snapshot;
use polysect::nalgebra::{Isometry3, Vector3};
use polysect::shape::{Decoded, Format, Geometry, Picture, Shape, View, draw};
use polysect::{Boolean, Mesh, Region};
use tiny_skia::Pixmap;

use crate::support::{folder, run};

fn picture(shapes: &[Shape], size: u32) -> Picture {
    draw(shapes, &[], View::default(), size).unwrap().value
}

fn pixels(picture: Picture) -> Pixmap {
    Pixmap::decode_png(&picture.to_png().unwrap()).unwrap()
}

/// The first subject is blue and the second orange, however they are shaded.
fn subject_at(pixmap: &Pixmap, [x, y]: [u32; 2]) -> Option<usize> {
    let pixel = pixmap.pixel(x, y).unwrap();
    (pixel.red() != pixel.blue()).then(|| usize::from(pixel.red() > pixel.blue()))
}

/// The subject whose face is highest above a point.
fn highest(meshes: &[Mesh], [x, y]: [f64; 2]) -> Option<usize> {
    let heights = meshes.iter().enumerate().flat_map(|(subject, mesh)| {
        mesh.as_triangles().unwrap().iter().filter_map(move |triangle| {
            // In plain floats, since nalgebra is slow in a test that is not optimised.
            let points = mesh.coordinates();
            let (a, b, c) =
                (points[triangle[0] as usize], points[triangle[1] as usize], points[triangle[2] as usize]);
            let weight = |p: [f64; 3], q: [f64; 3]| (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
            let (u, v, w) = (weight(b, c), weight(c, a), weight(a, b));
            (u > 0.0 && v > 0.0 && w > 0.0).then(|| ((u * a[2] + v * b[2] + w * c[2]) / (u + v + w), subject))
        })
    });
    heights.max_by(|a, b| a.0.total_cmp(&b.0)).map(|found| found.1)
}

#[test]
fn each_pixel_shows_the_nearest_of_solids_that_pierce_each_other() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..6 {
        let meshes = [(); 2].map(|()| {
            let mut mesh = Mesh::new();
            for _ in 0..5 {
                let [shift, turn] =
                    [2.0, 6.0].map(|range| Vector3::from_fn(|_, _| range * (random.f64() - 0.5)));
                mesh.append(
                    &Mesh::cuboid([-2.0, -0.5, -0.3], [2.0, 0.5, 0.3])
                        .transformed(Isometry3::new(shift, turn)),
                );
            }
            mesh.triangulated()
        });
        // Two dots fix the frame: 400 pixels, less margins of 16, for 8 units.
        let frame = Geometry::Points3(vec![[-4.0, -4.0, 0.0], [4.0, 4.0, 0.0]]);
        let drawing = [meshes[0].clone().into(), meshes[1].clone().into(), frame.into()];
        let pixmap = pixels(draw(&drawing, &[], View::named("top").unwrap(), 400).unwrap().value);
        let mut seen = [0; 2];
        for pixel in (0..2000).map(|_| [(); 2].map(|()| random.u32(30..370))) {
            let wanted = |[dx, dy]: [f64; 2]| {
                highest(
                    &meshes,
                    [f64::from(pixel[0]) + dx - 199.5, 199.5 - f64::from(pixel[1]) + dy].map(|x| x / 46.0),
                )
            };
            let middle = wanted([0.0; 2]);
            if (0..25).all(|i| wanted([i / 5, i % 5].map(|step| f64::from(step - 2))) == middle) {
                assert_eq!(subject_at(&pixmap, pixel), middle, "{pixel:?}");
                middle.into_iter().for_each(|subject| seen[subject] += 1);
            }
        }
        assert!(seen[0] > 20 && seen[1] > 20);
    }
}

#[test]
fn a_cube_of_triangles_shows_nine_edges_and_hides_what_is_in_it() {
    let (cube, core) = (Mesh::cuboid([0.0; 3], [3.0; 3]).triangulated(), Mesh::cuboid([1.0; 3], [2.0; 3]));
    let svg = picture(&[Shape::from(cube).named("cube"), Shape::from(core).named("core")], 100).to_svg();
    let lines = svg.split(r#"<g fill="none""#).skip(1).map(|group| group.matches('M').count());
    assert_eq!((lines.sum::<usize>(), svg.contains("core")), (9, false));
    assert_snapshot!(svg);
}

#[test]
fn a_boolean_of_triangles_shows_none_of_their_diagonals() {
    let [cube, corner] = [Mesh::cuboid([0.0; 3], [3.0; 3]), Mesh::cuboid([2.0, -1.0, 1.5], [4.0, 2.0, 4.0])];
    let faint_lines = |cube: &Mesh, corner: &Mesh| {
        let notched = cube.difference(corner).unwrap();
        let svg = picture(&[notched.into()], 800).to_svg();
        svg.split(r#"<g fill="none""#).skip(1).count() - 1
    };
    assert_eq!(faint_lines(&cube.triangulated(), &corner.triangulated()), 0);
}

#[test]
fn of_faces_in_one_plane_the_later_shows() {
    let cube = Mesh::cuboid([0.1; 3], [0.7; 3]);
    let pixmap = pixels(picture(&[cube.clone().into(), cube.triangulated().into()], 100));
    assert_eq!([[30, 60], [75, 60], [50, 20]].map(|pixel| subject_at(&pixmap, pixel)), [Some(1); 3]);
}

#[test]
fn regions_stand_upright_with_open_holes_at_any_scale() {
    for scale in [1e-300, 1.0, 4e307] {
        let mut region =
            Region::from_ring([[-4.0, -4.0], [4.0, -4.0], [-4.0, 4.0]].map(|point| point.map(|x| x * scale)));
        region.push_hole([[-3.0, -3.0], [0.0, -3.0], [-3.0, 0.0]].map(|point| point.map(|x| x * scale)));
        let seen = |y_down: bool| {
            let page = Decoded::new(b"<svg/>", Format::Svg, None, None, &Default::default())
                .unwrap()
                .value
                .into_shape();
            let shape = if y_down {
                page.with_geometry(Geometry::Region(region.clone()))
            } else {
                region.clone().into()
            };
            let pixmap = pixels(picture(&[shape], 100));
            [[80, 90], [80, 10], [25, 75]].map(|pixel| subject_at(&pixmap, pixel).is_some())
        };
        assert_eq!((seen(false), seen(true)), ([true, false, false], [false, true, false]));
    }
}

#[test]
fn what_cannot_be_drawn_is_an_error_and_nothing_is_not() {
    let (square, cube) = (Region::rectangle([0.0; 2], [1.0; 2]), Mesh::cuboid([0.0; 3], [f64::NAN; 3]));
    let fails = |shapes: &[Shape]| draw(shapes, &[], View::default(), 800).is_err();
    assert!(fails(&[cube.into()]) && fails(&[square.into(), Mesh::new().into()]));
    assert_eq!(pixels(picture(&[Mesh::new().into()], 800)).width(), 200);
}

#[test]
fn check_draws_a_ring_around_each_fault() {
    let place = folder(&[("bow.wkt", "POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))")]);
    assert_eq!(run(&place, "polysect check bow.wkt --draw faults.png --size 640", "").status, 1);
    let pixmap = Pixmap::load_png(place.path().join("faults.png")).unwrap();
    let is_red = |x, y| pixmap.pixel(x, y).is_some_and(|pixel| pixel.red() > 200 && pixel.green() < 100);
    assert!(is_red(320, 313) && is_red(320, 326) && !is_red(320, 300));
}

#[test]
fn a_polygon_of_many_edges_is_filled_as_one_of_few() {
    let frame = |steps: u32| {
        let edge = (0..steps).map(|step| [8.0 * f64::from(step) / f64::from(steps), 0.0]);
        let mut frame = Region::from_ring(edge.chain([[8.0, 0.0], [7.0, 6.0], [1.0, 8.0]]));
        frame.push_hole([[2.0, 2.0], [5.0, 3.0], [3.0, 6.0]]);
        pixels(picture(&[frame.into()], 800))
    };
    let (few, many) = (frame(1), frame(900));
    let differences = few.data().iter().zip(many.data()).map(|(a, b)| a.abs_diff(*b));
    assert!(differences.clone().all(|it| it < 64) && differences.filter(|&it| it > 0).count() < 20_000);
}
