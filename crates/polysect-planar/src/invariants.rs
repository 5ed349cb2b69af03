//! What must be true of the decomposition's rings and of every result. Debug builds assert it.

use polysect_spatial::Extent;
use polysect_topology::Region;

use crate::check::check;
use crate::error::{Error, require};
use crate::rings::Rings;

/// Checks that cost more than the step that they check are asserted for at most so many vertices.
pub(crate) const MOST_CHECKED: usize = 256;

impl Rings {
    /// The first invariant that does not hold, as an internal error.
    pub fn check(&self) -> Result<(), Error> {
        require(self.layer_operands.is_sorted(), "the layers are not in the order of their operands")?;
        require(
            self.list.is_sorted_by(|a, b| a.layer <= b.layer && a.end < b.start),
            "the rings are not in the order of their layers",
        )?;
        let mut runs = self.runs.iter().peekable();
        for (id, ring) in self.list.entries().filter(|(_, ring)| ring.weight != 0) {
            require(self.start_of(ring.start) == self.start_of(ring.end), "a ring is not closed")?;
            let mut reached = ring.start;
            while let Some(run) = runs.next_if(|run| run.ring == id) {
                require(run.start == reached && run.layer == ring.layer, "a ring's runs have a gap")?;
                let points = self.points_of(run);
                require(points.windows(2).all(|ends| ends[0] != ends[1]), "an edge has no length")?;
                require(run.extent == Extent::of(points.iter().copied()), "a run is not in its box")?;
                reached = run.end;
            }
            require(reached == ring.end, "a ring's runs end early")?;
        }
        require(runs.next().is_none(), "a run has no ring")
    }
}

/// A result is valid as rounded, and its outlines run counter-clockwise.
pub(crate) fn check_result(region: &Region) -> Result<(), Error> {
    if region.coordinates().len() > MOST_CHECKED {
        return Ok(());
    }
    let mut rings = region.polygons().flat_map(|polygon| polygon.rings().enumerate());
    require(
        rings.all(|(position, ring)| crate::cycles::is_counter_clockwise(ring) == (position == 0)),
        "a ring of the result runs the wrong way",
    )?;
    require(check(region)?.is_empty(), "the result is not valid")
}
