//! Seeded property tests on a small lattice, where coincidences are the rule.

use fastrand::Rng;
use polysect_geometry::Location;
use polysect_polysolid::table::Table;
use polysect_polysolid::{Error, Hyperplane, Polysolid, Rational, Tag};

/// Runs a check in dimensions 1 to 4, on fewer seeds in the higher ones.
fn for_each_case(check: impl Fn(&mut Rng, usize) -> Result<(), Error>) {
    let cases = std::env::var("POLYSECT_CASES").map_or(64, |count| count.parse().unwrap());
    for (dimension, count) in [(1, cases), (2, cases), (3, cases / 4), (4, cases / 16)] {
        for seed in 0..count {
            let case = std::panic::AssertUnwindSafe(|| check(&mut Rng::with_seed(seed), dimension).unwrap());
            assert!(std::panic::catch_unwind(case).is_ok(), "seed {seed} in dimension {dimension}");
        }
    }
}

fn point(random: &mut Rng, dimension: usize) -> Vec<i32> {
    (0..dimension).map(|_| random.i32(-1..3)).collect()
}

fn hyperplane(random: &mut Rng, dimension: usize) -> Hyperplane {
    std::iter::repeat_with(|| Hyperplane::new(&point(random, dimension), random.i32(-1..3)))
        .find_map(Result::ok)
        .unwrap()
}

fn bounded(random: &mut Rng, dimension: usize) -> Result<Polysolid, Error> {
    // Tenths are not floats, so they give near misses where whole numbers give coincidences.
    let scale = [1.0, 1.0, 0.1][random.usize(..3)];
    let mut corners: Vec<Vec<_>> =
        (0..=dimension).map(|_| point(random, dimension).into_iter().map(f64::from).collect()).collect();
    corners.iter_mut().flatten().for_each(|x| *x = (*x * scale + scale) / scale - 1.0);
    if random.bool() {
        Polysolid::simplex(&corners)
    } else {
        Polysolid::cuboid(&corners[0], &corners[1].iter().map(|x| x + 1.0).collect::<Vec<_>>())
    }
}

fn shape(random: &mut Rng, dimension: usize) -> Result<Polysolid, Error> {
    let half = |random: &mut Rng| Polysolid::half_space(&point(random, dimension), random.i32(-1..3));
    match random.u8(..6) {
        0 => half(random)? & half(random)?,
        1 => half(random)? ^ bounded(random, dimension)?,
        2 => Ok(!bounded(random, dimension)?),
        3 => bounded(random, dimension)? ^ bounded(random, dimension)?,
        _ => bounded(random, dimension),
    }
}

/// Its coordinates have large and different denominators, so it is on no lattice hyperplane.
fn generic_point(random: &mut Rng, dimension: usize) -> Vec<Rational> {
    (0..dimension)
        .map(|_| {
            Rational::from(random.i64(-2_000_000..4_000_000)) / Rational::from(random.i64(999_000..1_000_000))
        })
        .collect()
}

fn covers(shape: &Polysolid, point: &[Rational]) -> bool {
    shape.locate(point).unwrap() == Location::Inside
}

#[test]
fn polysolids_are_a_boolean_algebra() {
    for_each_case(|random, dimension| {
        let [a, b, c] = &[(); 3].map(|()| shape(random, dimension).unwrap());
        let (either, both) = ((a | b)?, (a & b)?);
        assert_eq!((&either, &both), (&(b | a)?, &(b & a)?));
        assert_eq!((&either | c)?, (a | (b | c)?)?);
        assert_eq!((&both & c)?, (a & (b & c)?)?);
        assert_eq!((&either & c)?, ((a & c)? | (b & c)?)?);
        assert_eq!((&both | c)?, ((a | c)? & (b | c)?)?);
        assert_eq!((&(a & &either)?, &(a | &both)?), (a, a));
        assert_eq!((!&either, !&both), ((!a & !b)?, (!a | !b)?));
        assert_eq!(((a | !a)?, (a & !a)?), (Polysolid::everything(dimension)?, Polysolid::empty(dimension)?));
        assert_eq!(((a - b)?, (a ^ b)?), ((a & !b)?, (either - both)?));
        Ok(())
    });
}

#[test]
fn results_cover_the_points_that_half_spaces_say() {
    for_each_case(|random, dimension| {
        let halves = [(); 6].map(|()| (point(random, dimension), random.i32(-1..3)));
        let [a, b, c, d, e, f] =
            halves.clone().map(|(normal, offset)| Polysolid::half_space(&normal, offset).unwrap());
        let result = (((a & b)? | (c - d)?)? - (e ^ f)?)?;
        for _ in 0..50 {
            let at = generic_point(random, dimension);
            let [a, b, c, d, e, f] = halves.clone().map(|(normal, offset)| {
                normal.iter().zip(&at).fold(Rational::ZERO, |sum, (&a, x)| sum + Rational::from(a) * x)
                    <= offset.into()
            });
            assert_eq!(covers(&result, &at), ((a & b) | (c & !d)) & (e == f));
        }
        Ok(())
    });
}

#[test]
fn measures_add_up_and_vertices_are_on_the_boundary() {
    for_each_case(|random, dimension| {
        let (a, b) =
            ((bounded(random, dimension)? ^ bounded(random, dimension)?)?, shape(random, dimension)?);
        let measure = |shape: &Polysolid| shape.exact_measure().unwrap();
        assert_eq!(measure(&(&a & &b)?) + measure(&(&a - &b)?), measure(&a));
        assert_eq!(a.measure(), Some(measure(&a).to_f64().value()));
        assert!(b.vertices().iter().all(|vertex| b.locate(vertex) == Ok(Location::Boundary)));
        Ok(())
    });
}

#[test]
fn affine_maps_carry_points_along_and_scale_measures() {
    for_each_case(|random, dimension| {
        let (a, shift) = (shape(random, dimension)?, point(random, dimension));
        let matrix: Vec<_> = (0..dimension).map(|_| point(random, dimension)).collect();
        let columns = (0..dimension).map(|axis| matrix.iter().map(|row| row[axis]).collect());
        let corner = Polysolid::simplex(&columns.chain([vec![0; dimension]]).collect::<Vec<Vec<_>>>())?;
        if corner.is_empty() {
            assert_eq!(a.transformed(&matrix, &shift), Err(Error::Singular));
            return Ok(());
        }
        let image = a.transformed(&matrix, &shift)?;
        let determinant =
            corner.exact_measure().unwrap() * Rational::from((1..=dimension).product::<usize>());
        assert_eq!(image.exact_measure(), a.exact_measure().map(|measure| measure * determinant));
        assert_eq!(image.counts(), a.counts());
        for _ in 0..30 {
            let at = generic_point(random, dimension);
            let row = |(row, &shift): (&Vec<i32>, &i32)| {
                row.iter().zip(&at).fold(shift.into(), |sum: Rational, (&a, x)| sum + Rational::from(a) * x)
            };
            assert_eq!(
                covers(&image, &matrix.iter().zip(&shift).map(row).collect::<Vec<_>>()),
                covers(&a, &at)
            );
        }
        Ok(())
    });
}

#[test]
fn tags_divide_a_hyperplane_and_multiply_under_xor() {
    for_each_case(|random, dimension| {
        let (a, b, plane) =
            (shape(random, dimension)?, shape(random, dimension)?, hyperplane(random, dimension));
        let plane = a.polyfaces().last().filter(|_| random.bool()).map_or(plane, |(plane, _)| plane);
        let parts = |shape: &Polysolid| Tag::ALL.map(|tag| shape.tagged(&plane, tag).unwrap());
        let (of_a, of_b, of_xor) = (parts(&a), parts(&b), parts(&(&a ^ &b)?));
        for _ in 0..20 {
            let at = generic_point(random, dimension - 1);
            let tag = |parts: &[Polysolid; 4]| {
                let tags: Vec<_> =
                    Tag::ALL.into_iter().zip(parts).filter(|(_, part)| covers(part, &at)).collect();
                assert_eq!(tags.len(), 1);
                tags[0].0
            };
            assert_eq!(tag(&of_a) * tag(&of_b), tag(&of_xor));
        }
        assert_eq!((&a | &b)?.section(&plane)?, (a.section(&plane)? | b.section(&plane)?)?);
        Ok(())
    });
}

#[test]
fn polyfaces_and_tables_give_the_polysolid_back() {
    for_each_case(|random, dimension| {
        let (a, b) = (shape(random, dimension)?, shape(random, dimension)?);
        assert_eq!(Polysolid::from_polyfaces(dimension, a.colour(), a.polyfaces())?, a);
        assert_eq!(Table::of(&a).into_polysolid()?, a);
        assert_eq!(Table::of(&((&a - &b)? | (&a & &b)?)?), Table::of(&a));
        Ok(())
    });
}

#[test]
fn components_are_those_of_the_covered_cells_of_a_grid() {
    for_each_case(|random, dimension| {
        let side = [0, 9, 6, 3, 2][dimension];
        let corner = |cell: usize| {
            (0..dimension as u32)
                .map(|axis| (cell / usize::pow(side, axis) % side) as i32)
                .collect::<Vec<_>>()
        };
        let cells: Vec<_> =
            (0..side.pow(dimension as u32)).filter(|_| random.u8(..5) < 2).map(corner).collect();
        let mut sets = polysect_spatial::DisjointSets::new(cells.len());
        let mut all = Polysolid::empty(dimension)?;
        for (i, a) in (0..).zip(&cells) {
            all = (all | Polysolid::cuboid(a, &a.iter().map(|x| x + 1).collect::<Vec<_>>())?)?;
            let neighbours = (0..)
                .zip(&cells)
                .filter(|(_, b)| a.iter().zip(*b).map(|(a, b)| (a - b).abs()).sum::<i32>() == 1);
            neighbours.for_each(|(j, _)| _ = sets.unite(i, j));
        }
        assert_eq!(
            (all.counts().components, all.measure()),
            (sets.into_numbers().1, Some(cells.len() as f64))
        );
        Ok(())
    });
}
