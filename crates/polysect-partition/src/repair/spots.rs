//! Repairs only the spots that an inspection has found: cuts them out, repairs them with their rim fixed, and splices
//! them back.

use polysect_spatial::{Extent, NONE, distinct, map_each, used_items};
use rustc_hash::FxHashSet;

use super::rounds::{self, Reach};
use super::working::WorkingMesh;
use crate::Error;
use crate::arrange::Surroundings;
use crate::closed::extent_of;
use crate::excerpt::{Excerpt, bits};
use crate::inspect::{Findings, Known, inspect_some};
use crate::pairs::bundles::{Bundle, BundleTree, completed};

/// In each attempt, how many rings of neighbours around the spots may move.
const RINGS: [usize; 2] = [2, 6];
/// An excerpt holds at most one in so many triangles. Beyond that, repairing them all takes little longer.
const LEAST_RATIO: usize = 3;
/// A spot brings at least about this many triangles along.
const FEWEST_TRIANGLES: usize = 64;

/// Some triangles of a mesh, as the repair has left them.
struct Repaired {
    /// The triangles that it replaces, in order.
    replaced: Vec<u32>,
    /// The vertices that those had. The rim comes first.
    vertices: Vec<u32>,
    mesh: WorkingMesh,
}

/// Tells whether a solid mesh is valid now. If it is not, it is as it was. No vertex is left without a triangle.
/// The bundles are those of its first triangles.
pub(super) fn repair(
    whole: &mut WorkingMesh,
    bundles: &[Bundle],
    findings: &Findings,
    reach: Reach,
) -> Result<bool, Error> {
    let (limit, spots) = (whole.triangles.len() / LEAST_RATIO, distinct(findings.all()));
    if spots.len().max(FEWEST_TRIANGLES) > limit {
        return Ok(false);
    }
    let space = extent_of(&whole.points);
    let bundles = completed(bundles, &whole.points, &whole.triangles, space.unit_scale());
    let tree = BundleTree::new(&whole.points, &whole.triangles, bundles, &[], 0.0);
    let (mut members, mut inner) = (spots, FxHashSet::default());
    for ring in 0..=RINGS[RINGS.len() - 1] {
        let vertices = members.iter().flat_map(|&triangle| whole.triangles[triangle as usize]);
        let fresh = Vec::from_iter(vertices.filter(|&vertex| inner.insert(vertex)));
        members = distinct(members.into_iter().chain(tree.around(&fresh)));
        if members.len() > limit {
            break;
        }
        if RINGS.contains(&ring)
            && let Some(repaired) = attempt(whole, &tree, space, (&members, &inner), findings, reach)?
        {
            splice(whole, repaired);
            return Ok(true);
        }
    }
    Ok(false)
}

/// `members` are the triangles at the inner vertices, in order.
fn attempt(
    whole: &WorkingMesh,
    tree: &BundleTree,
    space: Extent<3>,
    (members, inner): (&[u32], &FxHashSet<u32>),
    findings: &Findings,
    reach: Reach,
) -> Result<Option<Repaired>, Error> {
    let corners = members.iter().map(|&triangle| whole.triangles[triangle as usize]).collect();
    let excerpt = Excerpt::new(corners, |vertex| inner.contains(&vertex));
    let mut mesh = WorkingMesh {
        points: excerpt.picked(&whole.points),
        kinds: excerpt.picked(&whole.kinds),
        rim: excerpt.rim,
        triangles: excerpt.triangles,
        sources: members.iter().map(|&triangle| whole.sources[triangle as usize]).collect(),
        moved_inputs: 0,
        ..*whole
    };
    let position = |triangle: u32| members.binary_search(&triangle).ok().map(|position| position as u32);
    let winding = &|ray: &_| tree.winding(ray, |triangle| position(triangle).is_none());
    // Vertices may move out of the box, but by far less than its size.
    let space = space.grown(space.half_size().into_iter().fold(0.0, f64::max));
    let space = space.clipped(&Extent::point([0.0; 3]).grown(f64::MAX));
    let faults = rounds::repair(
        &mut mesh,
        findings.renumbered(position),
        reach,
        Some(&Surroundings { space, winding }),
    )?;
    let repaired = Repaired { replaced: members.to_vec(), vertices: excerpt.vertices, mesh };
    Ok((faults.is_some_and(|faults| faults.is_empty()) && fits(tree, &repaired)).then_some(repaired))
}

/// Whether the triangles that have changed meet the rest of the mesh only as they should.
fn fits(tree: &BundleTree, Repaired { replaced, vertices, mesh }: &Repaired) -> bool {
    let old =
        FxHashSet::from_iter(replaced.iter().map(|&triangle| tree.corners(triangle).each_ref().map(bits)));
    let corners = |triangle: &[u32; 3]| triangle.map(|vertex| mesh.points[vertex as usize]);
    let mut is_changed =
        Vec::from_iter(mesh.triangles.iter().map(|it| !old.contains(&corners(it).each_ref().map(bits))));
    let mut near = Vec::new();
    for (triangle, _) in mesh.triangles.iter().zip(&is_changed).filter(|entry| *entry.1) {
        tree.visit_meeting(&Extent::of(corners(triangle)), |other| near.push(other));
    }
    let near = distinct(near).into_iter().filter(|triangle| replaced.binary_search(triangle).is_err());
    // Inner vertices are numbered after those of the whole mesh.
    let count = tree.points.len() as u32;
    let number = |vertex: u32| if mesh.is_inner(vertex) { count + vertex } else { vertices[vertex as usize] };
    let own = mesh.triangles.iter().map(|triangle| triangle.map(number));
    let mut triangles = Vec::from_iter(own.chain(near.map(|triangle| tree.triangles[triangle as usize])));
    let point = |vertex: usize| {
        tree.points.get(vertex).copied().unwrap_or_else(|| mesh.points[vertex - count as usize])
    };
    let points = used_items(triangles.as_flattened_mut(), point);
    is_changed.resize(triangles.len(), false);
    let findings = inspect_some(&points, &triangles, &is_changed, &Known::NOTHING, 0.0);
    findings.is_valid() && findings.pinched.is_empty()
}

fn splice(whole: &mut WorkingMesh, Repaired { replaced, vertices, mesh }: Repaired) {
    let used =
        distinct(mesh.triangles.as_flattened().iter().copied().filter(|&vertex| mesh.is_inner(vertex)));
    let free = distinct(vertices[mesh.rim..].iter().copied());
    let kinds = used.iter().map(|&vertex| mesh.kinds[vertex as usize]);
    let places = refill(&mut whole.points, &free, used.iter().map(|&vertex| mesh.points[vertex as usize]));
    refill(&mut whole.kinds, &free, kinds);
    let number = |vertex: u32| {
        used.binary_search(&vertex).map_or_else(|_| vertices[vertex as usize], |at| places.filled[at])
    };
    refill(&mut whole.triangles, &replaced, mesh.triangles.iter().map(|triangle| triangle.map(number)));
    refill(&mut whole.sources, &replaced, mesh.sources.iter().copied());
    whole.moved_inputs += mesh.moved_inputs;
    if !places.of_last.is_empty() {
        let count = whole.points.len() as u32;
        map_each(whole.triangles.as_flattened_mut().chunks_mut(1 << 17).collect(), |vertices| {
            for vertex in vertices.iter_mut().filter(|vertex| **vertex >= count) {
                *vertex = places.of_last[(*vertex - count) as usize];
            }
        });
    }
}

/// Where the items of a list are after [`refill`].
struct Places {
    /// The new ones.
    filled: Vec<u32>,
    /// Those that were beyond its new end.
    of_last: Vec<u32>,
}

/// Puts new items in some places, which are in order, and then at the end. Places that are left get the last items.
fn refill<T: Copy>(items: &mut Vec<T>, free: &[u32], new: impl ExactSizeIterator<Item = T>) -> Places {
    let (end, count) = (items.len(), new.len());
    let filled = Vec::from_iter(free.iter().copied().chain(end as u32..).take(count));
    for (item, &place) in new.zip(&filled) {
        match items.get_mut(place as usize) {
            Some(old) => *old = item,
            None => items.push(item),
        }
    }
    let left = free.get(count..).unwrap_or_default();
    let (length, mut holes) = (items.len() - left.len(), left.iter());
    let moved = |last: usize| match left.binary_search(&(last as u32)).err().and_then(|_| holes.next()) {
        Some(&hole) => {
            items[hole as usize] = items[last];
            hole
        }
        None => NONE,
    };
    let of_last = (length..length + left.len()).map(moved).collect();
    items.truncate(length);
    Places { filled, of_last }
}
