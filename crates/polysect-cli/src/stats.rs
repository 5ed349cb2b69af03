//! The counts and times of `--stats`.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use polysect::shape::Drafts;
use serde_json::{Value, json};

use crate::output;

pub(crate) struct Stats {
    counts: Value,
    started: Instant,
    read: Instant,
    computed: Instant,
}

impl Stats {
    pub fn start() -> Self {
        let now = Instant::now();
        Self { counts: json!({}), started: now, read: now, computed: now }
    }

    pub fn read(&mut self) {
        self.read = Instant::now();
    }

    /// A dot in the name of a count nests it.
    pub fn computed(&mut self, counts: &[(&str, usize)]) {
        self.computed = Instant::now();
        for &(name, count) in counts {
            *name.split('.').fold(&mut self.counts, |object, key| &mut object[key]) = count.into();
        }
    }

    /// Ends the writing. Without a path, nothing is kept.
    pub fn write(self, path: Option<&Path>, drafts: &mut Drafts) -> Result<()> {
        let Some(path) = path else { return Ok(()) };
        let times = [self.read - self.started, self.computed - self.read, self.computed.elapsed()];
        let [read, compute, write] = times.map(|time| time.as_secs_f64());
        let (mut stats, stages) = (self.counts, polysect::predicates::stage_counts());
        stats["predicates"] = json!({"expansions": stages.expansions, "big_integers": stages.big_integers});
        stats["threads"] = rayon::current_num_threads().into();
        stats["seconds"] = json!({"read": read, "compute": compute, "write": write});
        output::draft(Some(path), drafts, |writer| Ok(writeln!(writer, "{stats:#}")?))
    }
}
