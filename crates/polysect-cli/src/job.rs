//! The course of every command that makes a shape: read, compute, write, and report.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use polysect::io::Shape;
use serde_json::{Value, json};

use crate::arguments::{Reading, Writing};
use crate::files::{self, Input, Target, View};

/// `compute` gives the result and its counts.
pub(crate) fn run(
    paths: &[PathBuf],
    reading: &Reading,
    view: View,
    writing: &Writing,
    compute: impl FnOnce(&[Input], &Target) -> Result<(Shape, Value)>,
) -> Result<()> {
    let chosen = files::output_format(writing)?;
    let start = Instant::now();
    let inputs = files::read_operands(paths, reading, view)?;
    let format = chosen.unwrap_or(inputs[0].format);
    let target = Target { format, is_chosen: chosen.is_some(), triangulate: writing.triangulate };
    let read = Instant::now();
    let (shape, mut stats) = compute(&inputs, &target)?;
    let computed = Instant::now();
    files::write_shape(writing.output.as_deref(), &shape, target.format_for(&shape))?;

    if let Some(path) = &writing.stats {
        let [read, compute, write] =
            [read - start, computed - read, computed.elapsed()].map(|time| time.as_secs_f64());
        let stages = polysect::predicates::stage_counts();
        stats["predicates"] = json!({"expansions": stages.expansions, "big_integers": stages.big_integers});
        stats["threads"] = rayon::current_num_threads().into();
        stats["seconds"] = json!({"read": read, "compute": compute, "write": write});
        files::write(Some(path), |writer| writeln!(writer, "{stats:#}"))?;
    }
    Ok(())
}
