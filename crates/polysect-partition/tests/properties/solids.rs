//! Solids that stay exact between steps.

use std::f64::consts::TAU;

use polysect_geometry::ToleranceModel;
use polysect_geometry::nalgebra::{Rotation3, Scale3, Translation3};
use polysect_geometry::{Expression, Mesh, Operation, Precision};
use polysect_partition::{Error, Options, Solid, Tolerance, boolean, check};

use super::{OPERATIONS, boxes, for_seeds, turn, winding};

pub(super) fn joining() -> Options {
    Options::default().with_join_coplanar(true).with_triangulate(true)
}

pub(super) fn prism(sides: u32, radius: f64, [bottom, top]: [f64; 2]) -> Mesh {
    let rim = |i: u32| (TAU * f64::from(i % sides) / f64::from(sides)).sin_cos();
    let points =
        (0..2 * sides).map(|i| [radius * rim(i).1, radius * rim(i).0, if i < sides { bottom } else { top }]);
    let walls = (0..sides).map(|i| vec![i, (i + 1) % sides, sides + (i + 1) % sides, sides + i]);
    let caps = [(0..sides).rev().collect(), (sides..2 * sides).collect()];
    Mesh::from_polygons(points, walls.chain(caps)).unwrap().triangulated()
}

pub(super) fn valid(solid: &Solid, options: &Options) -> Mesh {
    solid.check_invariants().unwrap();
    let outcome = solid.export(options).unwrap();
    assert_eq!((outcome.faults, check(&outcome.mesh).unwrap()), (vec![], vec![]));
    outcome.mesh
}

#[test]
fn a_turned_chain_has_the_corners_of_a_straight_one() {
    let chain = |turn: Rotation3<f64>| {
        let solid = |mesh: Mesh| Solid::new(&mesh.transformed(turn), &joining()).unwrap();
        let mut stock = solid(Mesh::cuboid([-30.0, -30.0, -10.0], [30.0, 30.0, 10.0]).triangulated());
        for step in 0..10 {
            let tool = prism(24, 3.0, [6.0, 26.0]).transformed(Translation3::new(
                0.2 * f64::from(step) - 20.0,
                0.0,
                0.0,
            ));
            stock = stock.difference(&solid(tool)).unwrap();
        }
        valid(&stock, &joining())
    };
    let (straight, turned) =
        (chain(Rotation3::identity()), chain(Rotation3::from_euler_angles(0.3, 0.5, 0.7)));
    // The block has 8 corners. The pocket's outline has those of one tool, and 4 more for each other.
    assert_eq!([straight.coordinates().len(), turned.coordinates().len()], [8 + 2 * (24 + 4 * 9); 2]);
    assert!((straight.volume() - turned.volume()).abs() < 1e-8);
}

#[test]
fn operands_are_unchanged_by_what_is_made_of_them() {
    for_seeds(20, |random| {
        let (turn, mut made) = (turn(random), Vec::new());
        for step in 0..8 {
            let fresh = Solid::new(&boxes(random).transformed(turn), &joining()).unwrap();
            let earlier = made.get(random.usize(..=step)).map(|(solid, _): &(Solid, Mesh)| solid.clone());
            let solid =
                Solid::boolean(OPERATIONS[random.usize(..4)], earlier.into_iter().chain([fresh]), &joining())
                    .unwrap();
            made.push((solid.clone(), valid(&solid, &joining())));
        }
        for (solid, mesh) in made {
            assert_eq!(solid.export(&joining()).unwrap().mesh, mesh);
            assert!((solid.volume() - mesh.volume().round()).abs() < 1e-9);
        }
    });
}

#[test]
fn a_step_looks_only_at_what_is_near_its_tool() {
    let pairs = |side: u32| {
        let cube = |i: u32| {
            Mesh::cuboid([0.0; 3], [1.0; 3])
                .transformed(Translation3::from([i / side, i % side, 0].map(|x| f64::from(2 * x))))
        };
        let cubes = (0..side * side).map(|i| Solid::new(&cube(i), &joining()).unwrap());
        let field = Solid::boolean(Operation::Union, cubes, &joining()).unwrap();
        let cut =
            field.difference(&Solid::new(&Mesh::cuboid([0.5; 3], [2.5; 3]), &joining()).unwrap()).unwrap();
        assert_eq!(field.volume() - cut.volume(), 0.5);
        cut.statistics().pairs_examined - field.statistics().pairs_examined
    };
    assert_eq!(pairs(3), pairs(30));
}

#[test]
fn an_expression_covers_what_its_operands_say() {
    for_seeds(40, |random| {
        let operands: Vec<Mesh> = (0..4).map(|_| boxes(random)).collect();
        let mut terms: Vec<Expression> = (0..7).map(|_| Expression::operand(random.usize(..4))).collect();
        while terms.len() > 1 {
            let [a, b] = [(); 2].map(|()| terms.swap_remove(random.usize(..terms.len())));
            terms.push([&a | &b, &a & &b, &a - &b, &a ^ &b, !&a & &b, &a | !&b][random.usize(..6)].clone());
        }
        let solids = operands.iter().map(|mesh| Solid::new(mesh, &joining()).unwrap());
        let Ok(solid) = Solid::evaluate(&terms[0], solids, &joining()) else {
            return assert!(!terms[0].is_bounded());
        };
        let mesh = valid(&solid, &joining());
        for point in (0..27).map(|i| [i / 9, i / 3 % 3, i % 3].map(|x| f64::from(x) + 0.4)) {
            assert_eq!(
                winding(&mesh, point) == 1,
                terms[0].accepts(|operand| winding(&operands[operand], point) != 0)
            );
        }
    });
}

#[test]
fn a_deep_expression_needs_no_deep_stack() {
    let [a, b] = Expression::operands();
    let deep = (0..10_000).fold(a.clone(), |inner, _| (inner - &b) | &a);
    let cubes = [0.0, 5.0].map(|x| Solid::new(&Mesh::cuboid([x; 3], [x + 1.0; 3]), &joining()).unwrap());
    let empty = Solid::default();
    assert!(Solid::evaluate(&deep, [empty, cubes[1].clone()], &joining()).unwrap().is_empty());
    assert_eq!(Solid::evaluate(&(a ^ b), cubes, &joining()).unwrap().volume(), 2.0);
}

#[test]
fn faces_with_different_labels_are_not_joined_and_the_first_operand_keeps_an_overlap() {
    let solid = |operand: u32, label: u32, x: f64| {
        let bar = Mesh::cuboid([x, 0.0, 0.0], [x + 2.0, 1.0, 1.0]);
        Solid::of_operand(&bar, operand, Some(&[label; 6]), &Options::default()).unwrap()
    };
    let faces = |solid: Solid| {
        let outcome = solid.export(&Options::default()).unwrap();
        let of_first = outcome.mesh.faces().zip(&outcome.sources).filter(|(_, source)| source.operand == 0);
        let reach = of_first
            .flat_map(|(face, _)| face.indices())
            .map(|&vertex| outcome.mesh.coordinates()[vertex as usize][0]);
        (outcome.mesh.face_count(), reach.filter(|&x| x == 2.0).count())
    };
    assert_eq!(faces(solid(0, 7, 0.0).union(&solid(1, 7, 1.0)).unwrap()).0, 6);
    assert_eq!(faces(solid(0, 7, 0.0).union(&solid(1, 8, 1.0)).unwrap()), (10, 8));
    assert_eq!(faces(solid(1, 8, 1.0).union(&solid(0, 7, 0.0)).unwrap()), (10, 8));
    // A tool that only touches leaves no mark.
    for x in [-2.0, 2.0] {
        let touched =
            solid(0, 7, 0.0).difference(&solid(1, 8, x)).unwrap().export(&Options::default()).unwrap();
        assert!(touched.sources.len() == 6 && touched.sources.iter().all(|source| source.operand == 0));
    }
}

#[test]
fn an_image_is_exact_if_floats_hold_its_inputs_and_keeps_its_sources_if_not() {
    let options = joining().with_tolerance(Tolerance::Exact);
    let tool = prism(7, 0.9, [-1.0, 3.0]).transformed(Rotation3::from_euler_angles(0.1, 0.2, 0.0));
    let [block, tool] = [(Mesh::cuboid([0.0; 3], [2.0; 3]), 0), (tool, 1)]
        .map(|(mesh, operand)| Solid::of_operand(&mesh, operand, None, &options).unwrap());
    let (notched, mirror) = (block.difference(&tool).unwrap(), Scale3::new(-2.0, 2.0, 2.0));
    let back = notched.transformed(mirror).unwrap().transformed(mirror.try_inverse().unwrap()).unwrap();
    assert!(back.xor(&notched).unwrap().is_empty());

    let turned = notched.transformed(Rotation3::from_euler_angles(0.4, 0.5, 0.6)).unwrap();
    assert!((valid(&turned, &options).volume() - notched.volume()).abs() < 1e-12);
    assert!(turned.export(&options).unwrap().sources.iter().any(|source| source.operand == 1));
}

#[test]
fn auto_absorbs_the_noise_of_32_bit_values_in_any_container() {
    let narrowed = |mesh: Mesh| {
        let turned = mesh.triangulated().transformed(Rotation3::from_euler_angles(0.4, 0.5, 0.6));
        let points = turned.coordinates().iter().map(|point| point.map(|x| f64::from(x as f32))).collect();
        Mesh::from_triangles(points, turned.as_triangles().unwrap().to_vec()).unwrap()
    };
    for top in [0.0, 1.0, 2.0] {
        let pocket = Mesh::cuboid([1.0, 0.5, 2.0 + top], [2.0, 1.5, 3.0 + top]);
        let parts = [Mesh::cuboid([0.0, 0.0, top], [3.0, 3.0, 3.0 + top]), pocket].map(narrowed);
        let mesh = boolean(Operation::Difference, &parts, &joining()).unwrap().mesh;
        assert!((mesh.surface_area() - 58.0).abs() < 1e-4 && mesh.coordinates().len() == 16);
    }
}

#[test]
fn a_small_part_keeps_its_shape_far_from_the_origin_and_near_underflow() {
    let parts = [
        Mesh::cuboid([-1.0; 3], [1.0; 3]),
        Mesh::cuboid([-0.4; 3], [1.2; 3]).transformed(Rotation3::from_euler_angles(0.3, 0.5, 0.2)),
    ];
    let volume = |parts: [Mesh; 2], back: &dyn Fn(f64) -> f64| {
        let mesh = boolean(Operation::Difference, &parts, &joining()).unwrap().mesh;
        let points = mesh.coordinates().iter().map(|point| point.map(back)).collect();
        Mesh::from_triangles(points, mesh.as_triangles().unwrap().to_vec()).unwrap().volume()
    };
    let wanted = volume(parts.clone(), &|x| x);
    let far = parts.each_ref().map(|mesh| mesh.transformed(Translation3::from([1e12; 3])));
    let tiny = parts.each_ref().map(|mesh| mesh.transformed(Scale3::from([1e-308; 3])));
    assert!((volume(far, &|x| x - 1e12) - wanted).abs() < 0.01);
    assert!((volume(tiny, &|x| x / 1e-308) - wanted).abs() < 1e-9);
}

#[test]
fn rounding_to_32_bits_does_not_move_a_face_across_a_small_shell() {
    for (operation, top, height) in
        [(Operation::Union, 1_000.000_04, 26.0), (Operation::Difference, 1_000.000_02, 4.0)]
    {
        let unit = Mesh::cuboid([0.0; 3], [1.0; 3]).triangulated();
        let raise = |&[x, y, z]: &[f64; 3]| {
            [
                2e3 * x - 1e3,
                2e3 * y - 1e3,
                if z == 0.0 {
                    -3e3
                } else if x == 1.0 {
                    top
                } else {
                    -1e3
                },
            ]
        };
        let wedge = Mesh::from_triangles(
            unit.coordinates().iter().map(raise).collect(),
            unit.as_triangles().unwrap().to_vec(),
        )
        .unwrap();
        let grain = Mesh::cuboid([0.0, 0.0, height], [2.0, 2.0, height + 2.0])
            .transformed(Scale3::from([0.5f64.powi(20); 3]));
        let mesh =
            boolean(operation, [&wedge, &grain], &joining().with_precision(Precision::Single)).unwrap().mesh;
        assert_eq!(check(&mesh).unwrap(), []);
    }
}

#[test]
fn a_computed_vertex_needs_more_tolerance_the_shallower_its_cut() {
    let cut_at = |angle: f64| {
        let blade = Mesh::cuboid([-1.0, -1.0, 0.0], [1.0; 3])
            .transformed(Rotation3::from_euler_angles(0.0, angle, 0.0));
        let options = Options::default().with_tolerance(Tolerance::Model(ToleranceModel::default()));
        boolean(Operation::Union, [&Mesh::cuboid([-5.0; 3], [5.0, 5.0, 0.0]), &blade], &options)
    };
    assert!(cut_at(0.02).is_ok());
    assert!(
        matches!(cut_at(0.002), Err(Error::VertexTolerance { suggestion, .. }) if suggestion >= 1e-9 / 0.002)
    );
}

#[test]
fn cavities_and_islands_need_no_arrangement_unless_they_are_wrongly_nested() {
    let knife = Mesh::cuboid([0.0, -9.0, -9.0], [9.0; 3]);
    for inward in 0..8 {
        let (mut shells, mut winding, mut volume, mut is_sound) = (Mesh::new(), 0, 0.0, true);
        for (depth, half) in [3.0_f64, 2.0, 1.0].into_iter().enumerate() {
            let mut shell = Mesh::cuboid([-half; 3], [half; 3]);
            let is_inward = inward >> depth & 1 == 1;
            if is_inward {
                shell.flip();
            }
            shells.append(&shell);
            winding += if is_inward { -1 } else { 1 };
            is_sound &= is_inward == (depth == 1);
            volume += f64::from(winding != 0) * 8.0 * (half.powi(3) - (half - 1.0).powi(3));
        }
        let outcome = boolean(Operation::Difference, [&shells, &knife], &joining()).unwrap();
        assert_eq!(outcome.mesh.volume(), volume / 2.0, "{inward:03b}");
        // Only an arrangement pairs the faces of one shell.
        let pairs = Solid::new(&shells, &joining()).unwrap().statistics().pairs_examined;
        assert_eq!(pairs == 0, is_sound || inward == 0, "{inward:03b}");
    }
}

/// A bumpy ring, with its triangles in rows.
pub(super) fn torus(rings: u32, sides: u32) -> Mesh {
    let point = |at: u32| {
        let [u, v] = [f64::from(at / sides) / f64::from(rings), f64::from(at % sides) / f64::from(sides)]
            .map(|x| TAU * x);
        let thickness = 1.0 + 0.1 * (7.0 * u + 5.0 * v).sin();
        let reach = 3.0 + thickness * v.cos();
        [reach * u.cos(), reach * u.sin(), thickness * v.sin()]
    };
    let quad = |at: u32| {
        let corner = |ring: u32, side: u32| (at / sides + ring) % rings * sides + (at + side) % sides;
        [[corner(0, 0), corner(1, 0), corner(1, 1)], [corner(0, 0), corner(1, 1), corner(0, 1)]]
    };
    Mesh::from_triangles((0..rings * sides).map(point).collect(), (0..rings * sides).flat_map(quad).collect())
        .unwrap()
}

#[test]
fn the_order_of_the_triangles_changes_no_vertex() {
    let ring = torus(96, 48);
    let tilt = Rotation3::from_euler_angles(0.9, 0.2, 0.4);
    let slab = Mesh::cuboid([-20.0, -20.0, 0.1], [20.0, 20.0, 0.7]).transformed(tilt);
    for tool in [ring.transformed(tilt), slab] {
        let cut = |together: usize| {
            let mut parts = Vec::from_iter(ring.as_triangles().unwrap().chunks(together));
            fastrand::Rng::with_seed(1).shuffle(&mut parts);
            let shuffled = Mesh::from_triangles(ring.coordinates().to_vec(), parts.concat()).unwrap();
            let [left, taken] = [Operation::Difference, Operation::Intersection]
                .map(|operation| boolean(operation, [&shuffled, &tool], &joining()).unwrap().mesh);
            assert!(taken.volume() > 1.0 && (left.volume() + taken.volume() - ring.volume()).abs() < 1e-9);
            let mut vertices = left.coordinates().to_vec();
            vertices.sort_by(|a, b| a.partial_cmp(b).unwrap());
            vertices
        };
        let in_order = cut(ring.face_count());
        assert!(cut(1) == in_order && cut(8) == in_order);
    }
}

/// Its quadrilaterals are flat only within the tolerance, and too many meet at a vertex to be given planes.
fn turned_torus(turn: Rotation3<f64>) -> Mesh {
    let (around, across) = (40, 12);
    let angle = |step: u32, steps: u32| (TAU * f64::from(step) / f64::from(steps)).sin_cos();
    let points = (0..around * across).map(|i| {
        let ((y, x), (z, out)) = (angle(i / across, around), angle(i % across, across));
        [x * (3.0 + out), y * (3.0 + out), z]
    });
    let vertex = |i: u32, j: u32| i % around * across + j % across;
    let quads = (0..around * across)
        .map(|k| (k / across, k % across))
        .map(|(i, j)| [vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]);
    Mesh::from_polygons(points, quads).unwrap().transformed(turn)
}

#[test]
fn quadrilaterals_that_no_cut_reaches_come_out_whole() {
    for_seeds(6, |random| {
        let turn = turn(random);
        let (torus, tool) = (turned_torus(turn), Mesh::cuboid([1.1, -0.7, -2.0], [5.0, 0.8, 2.0]));
        let cut = |torus: &Mesh, options: &Options| {
            let [torus, tool] =
                [torus, &tool.transformed(turn)].map(|mesh| Solid::new(mesh, options).unwrap());
            valid(&torus.difference(&tool).unwrap(), options)
        };
        let polygons = cut(&torus, &Options::default());
        let joined = cut(&torus.triangulated(), &Options::default().with_join_coplanar(true));
        let triangles = cut(&torus.triangulated(), &joining());
        let quads = |mesh: &Mesh| mesh.faces().filter(|face| face.indices().len() == 4).count();
        assert!(quads(&polygons) > 400);
        assert_eq!([joined.face_count(), quads(&joined)], [polygons.face_count(), quads(&polygons)]);
        assert_eq!(triangles.face_count(), 2 * polygons.coordinates().len() - 4);
        assert!((triangles.volume() - polygons.volume()).abs() < 1e-10);
    });
}

#[test]
fn short_values_have_no_noise_though_they_were_stored_in_32_bits() {
    // The gap is two ulps of 32-bit floats out here.
    let slabs = [0.0, 1001.0].map(|x| Mesh::cuboid([4e6 + x; 3], [4e6 + x + 1000.0, 8e6, 8e6]));
    let mesh = boolean(Operation::Union, &slabs, &joining().with_stored(Precision::Single)).unwrap().mesh;
    assert_eq!(mesh.shells().1, 2);
}

#[test]
fn flush_blocks_of_one_mesh_become_one_body_however_they_are_turned() {
    for_seeds(10, |random| {
        let mut both = Mesh::cuboid([0.0, 0.0, -10.0], [30.0, 20.0, 0.0]);
        both.append(&Mesh::cuboid([0.0; 3], [10.0; 3]));
        let both = both.triangulated().transformed(turn(random)).welded();
        let mesh = valid(&Solid::new(&both, &joining()).unwrap(), &joining());
        assert!((mesh.surface_area() - 2600.0).abs() < 1e-9);
    });
}
