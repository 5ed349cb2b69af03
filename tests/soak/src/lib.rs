//! A random search for failures of the engines, on whole workflows with default options.
//!
//! A workflow draws its parts and steps from a [`Case`], and judges what it computes: by the engines' own
//! invariants, which debug builds assert after every step; by validity; by identities of volume and area; and by
//! the polysolid engine. A case is only a list of choices, so any that fails can be shrunk and replayed.

mod case;
mod distances;
mod judge;
mod mixed;
mod parts;
mod regions;
mod shrink;
mod solids;

pub use case::{Case, Failure};
pub use shrink::shrink;

/// A kind of job.
#[derive(Clone, Copy)]
pub struct Workflow {
    /// Its name on the command line.
    pub name: &'static str,
    /// How many of its cases run in each round. The slow ones have few.
    pub share: u64,
    run: fn(&mut Case) -> Result<(), Failure>,
}

/// All kinds of job.
pub const WORKFLOWS: &[Workflow] = &[
    Workflow { name: "reuse", share: 24, run: solids::reuse },
    Workflow { name: "assembly", share: 6, run: solids::assembly },
    Workflow { name: "chain", share: 2, run: solids::chain },
    Workflow { name: "copy", share: 2, run: solids::near_copy },
    Workflow { name: "scan", share: 2, run: solids::scan },
    Workflow { name: "drilling", share: 1, run: solids::drilling },
    Workflow { name: "split", share: 3, run: solids::split },
    Workflow { name: "offset", share: 1, run: solids::offset },
    Workflow { name: "oracle", share: 1, run: solids::against_polysolids },
    Workflow { name: "regions", share: 12, run: regions::booleans },
    Workflow { name: "mixed", share: 6, run: mixed::booleans },
    Workflow { name: "outline", share: 3, run: regions::offset },
];

impl Workflow {
    /// Runs one case. A panic is a failure like any other.
    pub fn run(&self, case: &mut Case) -> Result<(), Failure> {
        let run = std::panic::AssertUnwindSafe(|| (self.run)(case));
        std::panic::catch_unwind(run).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(Failure::new("a panic", text.unwrap_or_default()))
        })
    }
}
