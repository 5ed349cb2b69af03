//! Gives each cycle of holes to the polygon around it.

use polysect_spatial::{DisjointSets, Lists, compare_points, concat, map_chunks};
use polysect_topology::{FillRule, Region};

use crate::cycles::Boundary;
use crate::rays::first_left_of;
use crate::rings::Rings;

pub(crate) fn assign(Boundary { region, outlined }: Boundary) -> Region {
    let loose: Vec<u32> =
        (0..).zip(&outlined).filter(|(_, outlined)| !**outlined).map(|(cycle, _)| cycle).collect();
    if loose.is_empty() {
        return region;
    }
    let (polygons, count) = if loose.len() + 1 == outlined.len() {
        (vec![0; outlined.len()], 1)
    } else {
        polygons(&region, &loose)
    };
    let outlines = (0..).zip(&outlined).filter(|(_, outlined)| **outlined).map(|(cycle, _)| cycle);
    let members = Lists::grouped(
        count,
        outlines.chain(loose.iter().copied()).map(|cycle| (polygons[cycle as usize], cycle)),
    );

    let mut coordinates = Vec::with_capacity(region.coordinates().len());
    let (mut ring_offsets, mut polygon_offsets) = (vec![0], vec![0]);
    for cycles in members.iter() {
        for &cycle in cycles {
            let offsets = cycle_offsets(&region, cycle);
            ring_offsets.extend(offsets[1..].iter().map(|end| end - offsets[0] + coordinates.len()));
            coordinates.extend_from_slice(&region.coordinates()[offsets[0]..offsets[offsets.len() - 1]]);
        }
        polygon_offsets.push(ring_offsets.len() - 1);
    }
    Region::from_parts(coordinates, ring_offsets, polygon_offsets).unwrap_or_default()
}

/// The offsets of a cycle's rings, and of its end.
fn cycle_offsets(region: &Region, cycle: u32) -> &[usize] {
    let rings = &region.polygon_offsets()[cycle as usize..];
    &region.ring_offsets()[rings[0]..=rings[1]]
}

/// Numbers the cycles by polygon. The first edge left of a hole borders the same polygon: it is of
/// the outline, or of another hole that reaches further left.
fn polygons(region: &Region, loose: &[u32]) -> (Vec<u32>, usize) {
    let mut sets = DisjointSets::new(region.polygon_count());
    // With this rule each cycle is a layer of its own.
    if let Ok(rings) = Rings::new(&[region], FillRule::Auto) {
        let least = |&cycle: &u32| {
            let offsets = cycle_offsets(region, cycle);
            let points = &region.coordinates()[offsets[0]..offsets[offsets.len() - 1]];
            points.iter().copied().min_by(compare_points).unwrap_or([f64::MIN; 2])
        };
        let points = concat(map_chunks(loose, 1024, |cycles| cycles.iter().map(least).collect()));
        for (&cycle, hit) in loose.iter().zip(first_left_of(&rings, &points)) {
            if let Some(hit) = hit {
                sets.unite(cycle, rings.list[hit.ring as usize].layer);
            }
        }
    }
    sets.into_numbers()
}
