//! Shapes whose answers geometry gives.

use polysect_geometry::{Counts, FillRule, Location, Mesh, Region};
use polysect_polysolid::table::Table;
use polysect_polysolid::{Error, Hyperplane, MAX_DIMENSION, Polysolid, Rational};

type Checked = Result<(), Error>;

fn cube(dimension: usize) -> Polysolid {
    Polysolid::cuboid(&vec![-1; dimension], &vec![1; dimension]).unwrap()
}

fn counts(shape: &Polysolid) -> [usize; 4] {
    let Counts { vertices, edges, faces, components } = shape.counts();
    [vertices, edges, faces, components]
}

fn segment(from: [i32; 2], to: [i32; 2]) -> (Hyperplane, Polysolid) {
    let normal = [to[1] - from[1], from[0] - to[0]];
    let within = usize::from(normal[1] == 0);
    let line = Hyperplane::new(&normal, normal[0] * from[0] + normal[1] * from[1]).unwrap();
    (line, Polysolid::cuboid(&[from[within]], &[to[within]]).unwrap())
}

fn square_and(more: &[[[i32; 2]; 2]]) -> Result<Polysolid, Error> {
    let sides = [[[0, 0], [4, 0]], [[4, 0], [4, 4]], [[4, 4], [0, 4]], [[0, 4], [0, 0]]];
    Polysolid::from_polyfaces(2, false, sides.iter().chain(more).map(|&[from, to]| segment(from, to)))
}

#[test]
fn a_point_is_covered_or_not() -> Checked {
    let (nothing, everything) = (Polysolid::empty(0)?, Polysolid::everything(0)?);
    assert_eq!((&everything - &nothing)?, everything);
    assert_eq!((nothing.measure(), everything.measure()), (Some(0.0), Some(1.0)));
    assert_eq!(cube(1).section(&Hyperplane::new(&[1], 1)?)?, everything);
    assert_eq!(cube(1).section(&Hyperplane::new(&[1], 2)?)?, nothing);
    assert_eq!(Table::of(&everything).into_polysolid()?, everything);
    Ok(())
}

#[test]
fn a_cube_of_the_largest_dimension_is_cut_in_half() -> Checked {
    let n = MAX_DIMENSION;
    let half = (cube(n) & Polysolid::half_space(&vec![1; n], 0)?)?;
    assert_eq!(half.locate(&vec![0; n])?, Location::Boundary);
    assert_eq!(half.exact_measure(), Some(Rational::from(1 << (n - 1))));
    assert_eq!(Polysolid::empty(n + 1), Err(Error::TooManyDimensions(n + 1)));
    Ok(())
}

#[test]
fn a_tesseract_and_a_cross_polytope_share_a_24_cell() -> Checked {
    let facets = (0..16).map(|signs| ([0, 1, 2, 3].map(|axis| 1 - (signs >> axis & 1) * 2), 2));
    let shared = (cube(4) & Polysolid::from_half_spaces(4, facets)?)?;
    assert_eq!((counts(&shared), shared.measure()), ([24, 96, 24, 1], Some(8.0)));
    Ok(())
}

#[test]
fn unbounded_shapes_have_counts_but_no_measure() -> Checked {
    let quadrants = (Polysolid::half_space(&[1, 0], 0)? ^ Polysolid::half_space(&[0, 1], 0)?)?;
    assert_eq!((counts(&quadrants), quadrants.measure()), ([1, 4, 4, 2], None));
    let slab = (Polysolid::half_space(&[1, 2, 3], 1)? - Polysolid::half_space(&[1, 2, 3], 0)?)?;
    assert_eq!((counts(&slab), counts(&!&slab)), ([0, 0, 2, 1], [0, 0, 2, 2]));
    assert_eq!((counts(&!cube(3)), slab.surface()), ([8, 12, 6, 1], Err(Error::Unbounded)));
    Ok(())
}

#[test]
fn moments_are_those_of_a_box_however_far_away() -> Checked {
    let far = 2f64.powi(50);
    let moments = Polysolid::cuboid(&[far, -1.0, 0.0], &[far + 1.0, 1.0, 3.0])?.moments().unwrap();
    assert_eq!(moments.centroid, [far + 0.5, 0.0, 1.5]);
    assert_eq!(moments.inertia, [[6.5, 0.0, 0.0], [0.0, 5.0, 0.0], [0.0, 0.0, 2.5]]);
    Ok(())
}

#[test]
fn a_measure_outlasts_cancellation() -> Checked {
    let skin =
        (Polysolid::cuboid(&[-1e-200, 0.0], &[1.0, 1.0])? | Polysolid::cuboid(&[-9.0, 2.0], &[-8.0, 3.0])?)?;
    let holes = (Polysolid::cuboid(&[0, 0], &[1, 1])? | Polysolid::cuboid(&[-9.0, 2.0], &[-8.0, 3.0])?)?;
    let specks = ((skin - holes)? | Polysolid::cuboid(&[0.0, -7.0], &[1e-200, -6.0])?)?;
    assert_eq!(specks.measure(), Some(2e-200));
    Ok(())
}

#[test]
fn a_long_chain_does_not_swell() -> Checked {
    let mut all = Polysolid::empty(3)?;
    for step in 0..40 {
        all = (all | Polysolid::cuboid(&[step * 7 % 40, 0, 0], &[step * 7 % 40 + 1, 1, 1])?)?;
    }
    assert_eq!(all.polyfaces().len(), 6);
    assert_eq!(all, Polysolid::cuboid(&[0; 3], &[40, 1, 1])?);
    Ok(())
}

#[test]
fn a_free_end_dangles_and_a_chord_makes_an_odd_cycle() -> Checked {
    assert_eq!(square_and(&[[[1, 0], [3, 0]]])?, Polysolid::cuboid(&[0, 0], &[4, 4])?);
    let message = |more| square_and(&[more]).unwrap_err().to_string();
    assert_eq!(message([[0, 0], [2, 2]]), "polyface 4 dangles: it ends at (2, 2), where it meets no other");
    assert_eq!(
        message([[0, 0], [4, 4]]),
        "polyfaces [0, 3, 4] make an odd cycle of regions around (0, 0), which two colours cannot fill"
    );
    let open = Polysolid::from_polyfaces(3, false, cube(3).polyfaces().skip(1));
    assert!(matches!(open, Err(Error::Dangling { place, .. }) if place[0] == -1.0));
    Ok(())
}

#[test]
fn fill_rules_count_windings() -> Checked {
    // Along x, the winding numbers are 1, 2, 3, 2, 1, 0, -1, -2, -1.
    let spans = [[0.0, 5.0], [1.0, 4.0], [2.0, 3.0], [9.0, 6.0], [8.0, 7.0]];
    let (mut region, mut mesh) = (Region::new(), Mesh::new());
    for [from, to] in spans {
        region.push_polygon([[from, 0.0], [to, 0.0], [to, 1.0], [from, 1.0]]);
        let mut shell = Mesh::cuboid([from, 0.0, 0.0], [to, 1.0, 1.0]);
        if from > to {
            shell.flip();
        }
        mesh.append(&shell);
    }
    use FillRule::*;
    for (fill, measure) in [(Auto, 8.0), (NonZero, 8.0), (EvenOdd, 5.0), (Positive, 5.0), (Negative, 3.0)] {
        assert_eq!(Polysolid::from_region(&region, fill)?.measure(), Some(measure), "{fill:?}");
        assert_eq!(Polysolid::from_mesh(&mesh, fill)?.measure(), Some(measure), "{fill:?}");
    }
    Ok(())
}

#[test]
fn a_drilled_cube_has_ten_faces() -> Checked {
    let drilled = (Polysolid::cuboid(&[0; 3], &[3; 3])? - Polysolid::cuboid(&[1, 1, -1], &[2, 2, 4])?)?;
    let mesh = drilled.surface()?;
    assert_eq!((mesh.volume(), mesh.face_count(), counts(&drilled)), (24.0, 10, [16, 24, 10, 1]));
    assert_eq!(Polysolid::from_mesh(&mesh, FillRule::Auto)?, drilled);
    Ok(())
}

#[test]
fn bad_arguments_are_errors() {
    assert!(matches!(cube(2) | cube(3), Err(Error::Dimension { expected: 2, found: 3, .. })));
    assert!(matches!(Polysolid::cuboid(&[0.0], &[f64::INFINITY]), Err(Error::NotFinite(_))));
    assert_eq!(Hyperplane::new(&[0, 0], 1), Err(Error::NoNormal));
    let open = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]]).unwrap();
    assert!(matches!(Polysolid::from_mesh(&open, FillRule::Auto), Err(Error::NotClosed { edges: 3, .. })));
}

#[test]
fn many_half_spaces_at_once_are_the_same_as_one_by_one() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..400 {
        // Small whole numbers make repeated, opposite and touching half-spaces common.
        let (dimension, reach) = (1 + case % 4, 1 + case as i32 % 3);
        let row = |_| (Vec::from_iter((0..dimension).map(|_| random.i32(-reach..=reach))), random.i32(-1..8));
        let rows: Vec<_> = (0..case % 17).map(row).collect();
        let cut =
            |inside, (normal, offset): &(Vec<i32>, i32)| inside & Polysolid::half_space(normal, *offset)?;
        let wanted = rows.iter().try_fold(Polysolid::everything(dimension).unwrap(), cut).unwrap();
        assert_eq!(Polysolid::from_half_spaces(dimension, rows.clone()).unwrap(), wanted, "{rows:?}");
    }
}
