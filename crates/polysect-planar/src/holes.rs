//! Gives each cycle of holes to the polygon around it.

use polysect_geometry::Region;
use polysect_spatial::{DisjointSets, Lists, compare_points, map_items};

use crate::cycles::{Boundary, region_of};
use crate::error::Error;
use crate::index::EdgeIndex;
use crate::options::Options;
use crate::rings::Rings;

/// Rays that one task casts.
const TASK_RAYS: usize = 256;

#[inline]
pub(crate) fn assign(Boundary { region, loose }: Boundary) -> Result<Region, Error> {
    if loose.is_empty() {
        Ok(region)
    } else if loose[0] == 1 && loose.len() + 1 == region.polygon_count() {
        let (points, rings, mut polygons) = region.into_parts();
        polygons.drain(1..polygons.len() - 1);
        region_of(points, rings, polygons)
    } else {
        regrouped(region, &loose)
    }
}

fn regrouped(region: Region, loose: &[usize]) -> Result<Region, Error> {
    let cycles = region.polygon_count();
    let (polygons, count) =
        if loose.len() + 1 == cycles { (vec![0; cycles], 1) } else { polygons(&region, loose)? };
    let outlines = (0..cycles).filter(|cycle| loose.binary_search(cycle).is_err());
    let members =
        Lists::grouped(count, outlines.chain(loose.iter().copied()).map(|cycle| (polygons[cycle], cycle)));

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
    region_of(coordinates, ring_offsets, polygon_offsets)
}

/// The offsets of a cycle's rings, and of its end.
fn cycle_offsets(region: &Region, cycle: usize) -> &[usize] {
    let rings = &region.polygon_offsets()[cycle..];
    &region.ring_offsets()[rings[0]..=rings[1]]
}

/// Numbers the cycles by polygon. The first edge left of a hole borders the same polygon: it is of
/// the outline, or of another hole that reaches further left.
fn polygons(region: &Region, loose: &[usize]) -> Result<(Vec<u32>, usize), Error> {
    // With the default rule, each cycle is a layer of its own.
    let index = EdgeIndex::new(Rings::new(&[region], &Options::default())?, loose.len());
    let neighbour = |&cycle: &usize| {
        let offsets = cycle_offsets(region, cycle);
        let points = &region.coordinates()[offsets[0]..offsets[offsets.len() - 1]];
        let hit = index.first_left_of(points.iter().copied().min_by(compare_points)?, false)?;
        Some(index.run(hit.run).layer)
    };
    let neighbours = map_items(loose, TASK_RAYS, neighbour);
    let mut sets = DisjointSets::new(region.polygon_count());
    for (&cycle, neighbour) in loose.iter().zip(neighbours) {
        sets.unite(
            cycle as u32,
            neighbour.ok_or(Error::Internal("a hole has no polygon around it"))?.to_u32(),
        );
    }
    Ok(sets.into_numbers())
}
