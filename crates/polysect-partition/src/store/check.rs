//! The invariants of a store. Debug builds check them after every step.

use polysect_predicates::{Plane, Site, compare_sites, orient_sites};
use polysect_spatial::uncancelled;

use super::Store;
use super::records::*;
use super::tables::{Span, Tables, Vertex};
use crate::Error;
use crate::view::View;

/// A step's cost follows what it cuts, and a check's the whole solid. So debug builds check only solids with at most so
/// many corners unasked, and a long chain on a large part stays usable in them.
const MOST_UNASKED: usize = 1 << 13;

fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Internal(otherwise)) }
}

impl Store {
    /// Checks all that steps rely on, exactly:
    ///
    /// - Each loop closes, and over the whole solid the edges cancel.
    /// - Each corner is on its facet's plane, and on the lines that carry its edges.
    /// - Boxes hold their facets, and the weight adds up.
    ///
    /// That facets do not cross is no invariant. The tolerance may make them, and a step stays right if they do.
    pub fn check(&self) -> Result<(), Error> {
        let (tables, number) = (&self.tables, self.tables.numbering());
        let (mut edges, mut weight) = (Vec::new(), 0);
        for group in &self.index.groups {
            require(!group.is_tool && !group.runs().is_empty(), "a step left a group unsettled")?;
            for run in group.runs() {
                require(
                    group.extent.joined(&run.extent) == group.extent,
                    "a run is outside its group's box",
                )?;
                for (_, facet) in tables.alive(run) {
                    require(
                        run.extent.joined(&tables.extent(facet)) == run.extent,
                        "a facet is outside its box",
                    )?;
                    require(facet.origin().index() < tables.origin_count(), "a facet has no origin")?;
                    weight += facet.weight();
                    tables.with_corners(facet, |corners| {
                        let own = corners.windows(2).filter(|edge| !edge[0].ends_loop());
                        edges.extend(own.map(|edge| [edge[0], edge[1]].map(|end| number(end.point) as u32)));
                        check_facet(tables, &tables.support(facet), corners)
                    })?;
                }
            }
        }
        require(weight == self.weight, "the weights of the facets do not add up")?;
        require(uncancelled(vec![edges]).is_empty(), "the edges of a solid do not cancel")
    }

    /// Checks a small store in a debug build.
    pub fn debug_check(&self) -> Result<(), Error> {
        if cfg!(debug_assertions) && self.weight <= MOST_UNASKED { self.check() } else { Ok(()) }
    }
}

fn check_facet(tables: &Tables, plane: &Span, corners: &[Corner]) -> Result<(), Error> {
    View::of_plane(*plane)?;
    for ring in corners.split_inclusive(|corner| corner.ends_loop()) {
        let last = ring[ring.len() - 1];
        require(ring.len() > 1 && last.ends_loop() && last.point == ring[0].point, "a loop does not close")?;
        for edge in ring.windows(2) {
            let ends = [edge[0].point, edge[1].point];
            require(tables.at(ends[0]).iter().all(|x| x.is_finite()), "a corner is not finite")?;
            require(is_on(tables, ends[0], plane), "a corner is off its facet's plane")?;
            check_edge(tables, plane, ends, edge[0].edge())?;
        }
    }
    Ok(())
}

fn check_edge(
    tables: &Tables,
    plane: &Span,
    ends: [PointId; 2],
    carrier: Option<Carrier>,
) -> Result<(), Error> {
    let vertices = ends.map(|end| tables.vertex(end));
    let is_carried = match carrier {
        None => false,
        Some(Carrier::Ends) => vertices.iter().all(|end| end.rounded().is_exact()),
        Some(Carrier::Plane(across)) => {
            let [own, other] = [*plane, *tables.span(across)].map(Plane::Through);
            ends.iter().all(|&end| is_on(tables, end, tables.span(across)))
                && (0..3).any(|axis| !own.turn_to(&other, axis).is_zero())
        }
        Some(Carrier::Line(line)) => {
            let [from, to, _] = *tables.span(line);
            let axes = View::of_plane(*plane)?.axes();
            let is_in_line =
                |end| orient_sites(axes, &Vertex::input(from), &Vertex::input(to), end).is_zero();
            from != to
                && [from, to].iter().all(|&point| Plane::Through(*plane).side(point).is_zero())
                && vertices.iter().all(is_in_line)
        }
    };
    // Nothing passes through an edge without length, so its carrier is never asked for.
    require(is_carried || compare_sites(&vertices[0], &vertices[1]).is_eq(), "an edge is off its carrier")
}

/// A point is on the planes that it is constructed from. What else its name claims is not believed.
fn is_on(tables: &Tables, point: PointId, plane: &Span) -> bool {
    let is_same = |id: PlaneId| plane.iter().all(|corner| tables.span(id).contains(corner));
    let is_named = tables.derivation(point).is_some_and(|derived| match derived.name {
        Name::Meeting(planes) => planes.into_iter().any(is_same),
        Name::Piercing { plane, .. } => is_same(plane),
    });
    is_named || Plane::Through(*plane).side_of_site(&tables.vertex(point)).is_zero()
}

#[cfg(test)]
mod tests {
    use polysect_geometry::Mesh;

    use super::*;
    use crate::store::Operand;

    fn cube() -> Store {
        Store::new(Tables::of_operands(&[Operand::new(&Mesh::cuboid([0.0; 3], [1.0; 3]), 0)]).unwrap())
    }

    fn verdict(spoil: impl Fn(&mut Store)) -> Result<(), Error> {
        let mut store = cube();
        spoil(&mut store);
        store.check()
    }

    #[test]
    fn each_broken_invariant_is_found() {
        let broken = |what| Err(Error::Internal(what));
        assert_eq!(verdict(|_| {}), Ok(()));
        assert_eq!(
            verdict(|store| store.remove(&[FacetId::new(2)])),
            broken("the edges of a solid do not cancel")
        );
        assert_eq!(verdict(|store| store.weight += 1), broken("the weights of the facets do not add up"));
        let moved = |to: f64| {
            move |store: &mut Store| {
                let mut points = store.tables.inputs.slice(0..8).to_vec();
                points.iter_mut().filter(|point| **point == [1.0; 3]).for_each(|point| point[2] = to);
                store.tables.inputs = points.into();
            }
        };
        assert_eq!(verdict(moved(1f64.next_down())), broken("a corner is off its facet's plane"));
        assert_eq!(verdict(moved(2.0)), broken("a facet is outside its box"));
        let misnamed = |store: &mut Store| {
            let mut corners = store.tables.corners.slice(0..30).to_vec();
            corners[0] = Corner::new(corners[0].point, Some(Carrier::Plane(PlaneId::new(0))));
            store.tables.corners = corners.into();
        };
        assert_eq!(verdict(misnamed), broken("an edge is off its carrier"));
    }
}
