//! Puts a vertex into a wire wherever it passes through a face, or crosses the edge of one that it lies in.

use polysect_geometry::Mesh;
use polysect_predicates::epsilon::coincide;
use polysect_predicates::{Construction, Construction3, Plane, passes_through};
use polysect_scene::Group;
use polysect_spatial::{BoxTree, Extent, compare_points, cyclic_pairs, largest_axis};

type Segment = [[f64; 3]; 2];

/// New vertices within `reach` of the one before or of the segment's end are left out.
/// Gives the wires of each operand that were cut.
pub(super) fn cut(mut operands: Vec<&mut Group>, reach: f64) -> Vec<Vec<usize>> {
    let mut cut = vec![Vec::new(); operands.len()];
    if operands.iter().all(|operand| operand.wires.is_empty()) {
        return cut;
    }
    let mut mesh = Mesh::new();
    operands.iter().for_each(|operand| mesh.append(&operand.mesh));
    let (triangles, faces) = mesh.triangles_with_faces();
    let at = |vertex: u32| mesh.coordinates()[vertex as usize];
    let tree = BoxTree::new(triangles.iter().map(|triangle| Extent::of(triangle.map(at))), usize::MAX);
    let cuts_of = |segment: Segment| {
        let mut cuts = Vec::new();
        tree.meeting(&Extent::of(segment), |number| {
            let triangle = triangles[number as usize];
            let is_edge = |edge: &[u32; 2]| {
                mesh.face(faces[number as usize] as usize)
                    .is_some_and(|face| face.edges().any(|other| other == *edge))
            };
            meetings(
                segment,
                triangle.map(at),
                cyclic_pairs(&triangle).filter(is_edge).map(|edge| edge.map(at)),
                &mut cuts,
            );
        });
        let axis = largest_axis([0, 1, 2].map(|axis| segment[1][axis] - segment[0][axis]));
        cuts.sort_by(|a, b| a[axis].total_cmp(&b[axis]).then(compare_points(a, b)));
        if segment[0][axis] > segment[1][axis] {
            cuts.reverse();
        }
        cuts.dedup_by(|a, b| coincide(*a, *b, reach));
        cuts.retain(|&cut| !segment.iter().any(|&end| coincide(cut, end, reach)));
        cuts
    };
    for (operand, cut) in operands.iter_mut().zip(&mut cut) {
        for (number, wire) in operand.wires.iter_mut().enumerate() {
            for path in &mut wire.paths {
                let segments =
                    path.windows(2).flat_map(|ends| [ends[0]].into_iter().chain(cuts_of([ends[0], ends[1]])));
                let points: Vec<_> = segments.chain(path.last().copied()).collect();
                cut.extend((points.len() > path.len()).then_some(number));
                *path = points;
            }
        }
    }
    cut
}

/// `edges` are those of the triangle that are not hidden.
fn meetings(
    segment @ [p, q]: Segment,
    triangle: [[f64; 3]; 3],
    edges: impl Iterator<Item = Segment>,
    cuts: &mut Vec<[f64; 3]>,
) {
    let crosses = |plane: &Plane, [from, to]: Segment| (plane.side(from) * plane.side(to)).is_negative();
    let plane = Plane::Through(triangle);
    let Some(axis) = (0..3).find(|&axis| !plane.facing(axis).is_zero()) else { return };
    if crosses(&plane, segment) {
        cuts.extend(
            passes_through(segment, triangle).then(|| Construction3::Piercing(segment, plane).round().at),
        );
    } else if plane.side(p).is_zero() && plane.side(q).is_zero() {
        let own = Plane::Wall(segment, axis);
        let walls = edges
            .filter(|edge| !(own.side(edge[0]) * own.side(edge[1])).is_positive())
            .map(|edge| Plane::Wall(edge, axis));
        cuts.extend(
            walls
                .filter(|wall| crosses(wall, segment))
                .map(|wall| Construction3::Piercing(segment, wall).round().at),
        );
    }
}
