//! The volume of some facets' cone, which can be kept and added to that of others.

use polysect_predicates::vectors::{cross, dot, vector};

use super::records::{Corner, Facet};
use super::tables::Tables;

/// Taken about a vertex of its own, so that a part far from the rest loses no digits.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cone {
    pub apex: [f64; 3],
    /// Six times the volume, and twice the facets' area as a vector.
    volume: f64,
    area: [f64; 3],
}

impl Cone {
    pub fn new(tables: &Tables, facets: impl Iterator<Item = Facet>) -> Self {
        let (mut apex, mut volume, mut total) = (None, 0.0, [0.0; 3]);
        for facet in facets {
            tables.with_corners(facet, |corners: &[Corner]| {
                let anchor = tables.at(corners[0].point);
                let (mut area, mut from) = ([0.0; 3], [0.0; 3]);
                for edge in corners.windows(2) {
                    let to = vector(anchor, tables.at(edge[1].point));
                    if !edge[0].ends_loop() {
                        let part = cross(from, to);
                        area = [area[0] + part[0], area[1] + part[1], area[2] + part[2]];
                    }
                    from = to;
                }
                volume += dot(vector(*apex.get_or_insert(anchor), anchor), area);
                total = [total[0] + area[0], total[1] + area[1], total[2] + area[2]];
            });
        }
        Self { apex: apex.unwrap_or_default(), volume, area: total }
    }

    /// Six times the volume of the cone to another apex.
    pub fn about(&self, apex: [f64; 3]) -> f64 {
        self.volume + dot(vector(apex, self.apex), self.area)
    }
}
