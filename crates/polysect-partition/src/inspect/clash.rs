//! Whether two triangles meet other than in common corners and edges. Corners are common if their
//! coordinates are equal, as for a program that reads the file.

use polysect_predicates::{Plane, Sign, orient2d, passes_through};

use crate::view::View;

type Triangle = [[f64; 3]; 3];

/// Exact. Both triangles must have area.
/// `known` has the sides of each one's corners against the other, as far as a filter told them.
pub(crate) fn clash(mut a: Triangle, mut b: Triangle, mut known: [[Sign; 3]; 2]) -> bool {
    // Common corners go to the front. Each swap turns a plane over.
    let mut common = 0;
    for own in 0..3 {
        let Some(other) = (common..3).find(|&other| known[0][own].is_zero() && b[other] == a[own]) else {
            continue;
        };
        for (triangle, side, corner) in [(&mut a, 0, own), (&mut b, 1, other)] {
            if corner != common {
                triangle.swap(common, corner);
                known[side].swap(common, corner);
                known[1 - side] = known[1 - side].map(|sign| -sign);
            }
        }
        common += 1;
    }
    let sides = |of: &Triangle, plane: Triangle, mut known: [Sign; 3]| {
        if known[common..].contains(&Sign::Zero) {
            known[..common].fill(Sign::Positive);
            known = Plane::Through(plane).sides(*of, known);
            known[..common].fill(Sign::Zero);
        }
        known
    };
    let is_clear =
        |sides: &[Sign; 3]| !sides[2].is_zero() && sides[common..].iter().all(|&side| side == sides[2]);
    let b_sides = sides(&b, a, known[1]);
    if b_sides == [Sign::Zero; 3] {
        return common == 3
            || View::of(a).is_some_and(|view| {
                clash_in_plane([a, b].map(|t| t.map(|p| view.axes().map(|axis| p[axis]))), common)
            });
    }
    if is_clear(&b_sides) {
        return false;
    }
    let a_sides = sides(&a, b, known[0]);
    // With a common corner, a contact ends on one of the two edges opposite it.
    let edges = if common == 0 { &[[0, 1], [1, 2], [2, 0]][..] } else { &[[1, 2]] };
    !is_clear(&a_sides)
        && edges.iter().any(|&[i, j]| {
            meets([a[i], a[j]], [a_sides[i], a_sides[j]], b)
                || meets([b[i], b[j]], [b_sides[i], b_sides[j]], a)
        })
}

/// Whether, seen along some axis, both have area and meet only in common corners and edges.
pub(crate) fn are_side_by_side(mut a: Triangle, mut b: Triangle) -> bool {
    let mut common = 0;
    for own in 0..3 {
        if let Some(other) = (common..3).find(|&other| b[other] == a[own]) {
            a.swap(common, own);
            b.swap(common, other);
            common += 1;
        }
    }
    common < 3
        && View::of(a).is_some_and(|view| {
            let flat @ [_, [p, q, r]] =
                [a, b].map(|triangle| triangle.map(|point| view.axes().map(|axis| point[axis])));
            !orient2d(p, q, r).is_zero() && !clash_in_plane(flat, common)
        })
}

/// Whether a segment, whose ends are on the given sides, meets a triangle.
fn meets(segment @ [p, q]: [[f64; 3]; 2], sides: [Sign; 2], triangle @ [a, b, c]: Triangle) -> bool {
    if sides != [Sign::Zero; 2] {
        return sides[0] != sides[1] && passes_through(segment, triangle);
    }
    View::of(triangle).is_some_and(|view| {
        let [p, q, a, b, c] = [p, q, a, b, c].map(|point| view.axes().map(|axis| point[axis]));
        let is_outside =
            |from, to| orient2d(from, to, p).is_negative() && orient2d(from, to, q).is_negative();
        let turns = [a, b, c].map(|corner| orient2d(p, q, corner));
        !(is_outside(a, b)
            || is_outside(b, c)
            || is_outside(c, a)
            || (!turns[0].is_zero() && turns == [turns[0]; 3]))
    })
}

/// The first triangle runs counter-clockwise.
fn clash_in_plane([a, mut b]: [[[f64; 2]; 3]; 2], common: usize) -> bool {
    if common == 2 {
        return orient2d(a[0], a[1], b[2]).is_positive();
    }
    if orient2d(b[0], b[1], b[2]).is_negative() {
        b.swap(1, 2);
    }
    if common == 1 {
        let holds = |wedge: &[[f64; 2]; 3], point| {
            !orient2d(wedge[0], wedge[1], point).is_negative()
                && !orient2d(wedge[0], wedge[2], point).is_positive()
        };
        return holds(&a, b[1]) || holds(&b, a[1]) || holds(&a, b[2]);
    }
    let separates = |own: &[[f64; 2]; 3], other: &[[f64; 2]; 3]| {
        (0..3).any(|edge| {
            other.iter().all(|&point| orient2d(own[edge], own[(edge + 1) % 3], point).is_negative())
        })
    };
    !separates(&a, &b) && !separates(&b, &a)
}
