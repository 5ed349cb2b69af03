//! Sorts a face's contours into patches with holes.

use polysect_geometry::nalgebra::Vector3;
use polysect_spatial::{BoxTree, Extent, cyclic_pairs, largest_axis};

/// For each patch its contours by position, the outline first. The largest contour is an outline,
/// and so is each that runs the same way. Any other is a hole in the smallest outline around it, or,
/// if there is none, a patch that faces the other way.
pub(super) fn patches(contours: &[Vec<u32>], points: &[[f64; 3]]) -> Vec<Vec<usize>> {
    if contours.len() == 1 {
        return vec![vec![0]];
    }
    let scale = Extent::of(contours.iter().flatten().map(|&vertex| points[vertex as usize])).unit_scale();
    let at = |vertex: u32| Vector3::from(points[vertex as usize]) * scale;
    let normal = |contour: &Vec<u32>| {
        cyclic_pairs(contour).map(|[p, q]| (at(p) - at(contour[0])).cross(&(at(q) - at(contour[0])))).sum()
    };
    let normals: Vec<Vector3<f64>> = contours.iter().map(normal).collect();
    let front = normals
        .iter()
        .copied()
        .reduce(|best, other| if other.norm() > best.norm() * (1.0 + 1e-9) { other } else { best })
        .unwrap_or_default();
    let axis = largest_axis(front.into());
    let rings: Vec<Vec<[f64; 2]>> = contours
        .iter()
        .map(|contour| {
            contour.iter().map(|&vertex| [at(vertex)[(axis + 1) % 3], at(vertex)[(axis + 2) % 3]]).collect()
        })
        .collect();
    // A slit may branch, and then has the area of its rounding errors.
    let is_slit = |contour: &Vec<u32>| {
        contour.len() < 3
            || (contour.len() < 1000
                && cyclic_pairs(contour).all(|[p, q]| cyclic_pairs(contour).any(|edge| edge == [q, p])))
    };
    let areas: Vec<f64> = normals
        .iter()
        .zip(contours)
        .map(|(normal, contour)| if is_slit(contour) { 0.0 } else { normal[axis] / front[axis] })
        .collect();

    let (outlines, holes): (Vec<usize>, Vec<usize>) =
        (0..contours.len()).partition(|&contour| areas[contour] > 0.0);
    let tree =
        BoxTree::new(outlines.iter().map(|&outline| Extent::of(rings[outline].iter().copied())), holes.len());
    let mut patches: Vec<Vec<usize>> = outlines.iter().map(|&outline| vec![outline]).collect();
    for hole in holes {
        let mut around = Vec::new();
        tree.meeting(&Extent::point(rings[hole][0]), |patch| around.push(patch as usize));
        around.sort_by(|&a, &b| areas[outlines[a]].total_cmp(&areas[outlines[b]]));
        // A patch that fills the hole has no corner of it inside.
        let holds = |patch: &usize| {
            let outline = &rings[outlines[*patch]];
            rings[hole]
                .iter()
                .find(|point| !outline.contains(point))
                .is_some_and(|&point| is_inside(outline, point))
                && areas[outlines[*patch]] > -areas[hole]
        };
        match around.into_iter().find(holds) {
            Some(patch) => patches[patch].push(hole),
            None => patches.push(vec![hole]),
        }
    }
    patches
}

fn is_inside(ring: &[[f64; 2]], [x, y]: [f64; 2]) -> bool {
    let passes_right = |&[a, b]: &[[f64; 2]; 2]| {
        (a[1] <= y) != (b[1] <= y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    cyclic_pairs(ring).filter(passes_right).count() % 2 == 1
}
