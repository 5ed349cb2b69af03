//! A drawing as OpenSCAD imports it: the lines of all layers or of one, joined end to end, and closed where they are open.

use polysect_spatial::{Lists, leaders};

use super::read::lines;
use crate::drawing::{Affine, Division};
use crate::imported::{Drawing, Figure, Import, Sides};
use crate::{Error, ReadOptions};

/// OpenSCAD joins ends that are on one point of this grid, or on neighbouring ones.
const GRID: f64 = 1.0 / 1024.0;

pub(crate) fn import(bytes: &[u8], request: &Import, sides: Sides) -> Result<Drawing, Error> {
    let (scale, [x, y]) = (request.scale, request.origin);
    let division = Division {
        sides: Box::new(move |radius| sides(radius * scale)),
        least_sides: 3,
        least_arc_edges: |_| 1,
        curve_edges: 1,
        starts_on_second_axis: false,
    };
    let options = ReadOptions { layer: request.layer.clone(), ..ReadOptions::default() };
    let (lines, notes) = lines(bytes, &options, division)?;
    let mut figure = Figure { transform: Affine::IDENTITY.rows(), ..Figure::default() };
    chains(&lines, 1.5 * GRID / scale).into_iter().for_each(|chain| figure.rings.push_hole(chain));
    let to_model = [[scale, 0.0, -x * scale], [0.0, scale, -y * scale]];
    Ok(Drawing { figures: vec![figure], to_model, middle: [0.0; 2], notes })
}

/// Joins lines whose ends are within reach. The chains that cannot close come first, each from a loose end.
fn chains(lines: &[Vec<[f64; 2]>], reach: f64) -> Vec<Vec<[f64; 2]>> {
    let places = Vec::from_iter(lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]));
    let node_of = leaders(&places, reach);
    let ends_at = Lists::grouped(places.len(), node_of.iter().copied().zip(0u32..));
    let mut unused = Vec::from_iter(ends_at.iter().map(<[u32]>::to_vec));
    let (mut is_used, mut chains) = (vec![false; lines.len()], Vec::new());
    let mut is_loose = Vec::from_iter(ends_at.iter().map(|ends| ends.len() % 2 == 1));
    for (start, only_loose) in
        [true, false].into_iter().flat_map(|it| (0..places.len()).map(move |node| (node, it)))
    {
        while is_loose[start] || (!only_loose && !unused[start].is_empty()) {
            let (mut node, mut chain) = (start, vec![places[start]]);
            while let Some(end) = unused[node].pop().map(|end| end as usize) {
                if std::mem::replace(&mut is_used[end / 2], true) {
                    continue;
                }
                let inner = &lines[end / 2][1..lines[end / 2].len() - 1];
                if end % 2 == 0 {
                    chain.extend(inner)
                } else {
                    chain.extend(inner.iter().rev())
                }
                node = node_of[end ^ 1] as usize;
                chain.push(places[node]);
            }
            (is_loose[start], is_loose[node]) = (false, false);
            chains.extend((chain.len() > 2).then_some(chain));
        }
    }
    chains
}
