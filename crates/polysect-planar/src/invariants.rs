//! What must be true of the decomposition's rings. Debug builds assert it.

use polysect_spatial::Extent;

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
