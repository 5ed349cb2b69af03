//! `polysect cells`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;
use polysect::Counts;
use polysect::io::Format;
use polysect::shape::{self, Options, Shape, Target};
use serde_json::json;

use crate::arguments::Reading;
use crate::input::{self, View};
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Cells {
    /// Files, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write each cell to a file of this name, with its number in place of {}
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    each: Option<String>,
    /// Write a cell that could not be made valid, instead of failing (3D)
    #[arg(long, requires = "each")]
    accept_faults: bool,
    #[command(flatten)]
    reading: Reading,
}

fn pattern(text: &str) -> Result<String, String> {
    if text.contains("{}") {
        Ok(text.to_owned())
    } else {
        Err("put {} where the number goes, as in cell-{}.obj".to_owned())
    }
}

pub(crate) fn run(Cells { inputs, json, each, accept_faults, reading }: &Cells) -> Result<()> {
    let format =
        each.as_ref().map(|pattern| input::format_of(Path::new(pattern), "the extension")).transpose()?;
    let options = reading
        .options()
        .with_accept_faults(*accept_faults)
        .with_target(format.map_or(Target::Memory, Target::Format));
    let shapes = input::read(inputs, View::Features, reading)?;
    let cells = report::told(shape::cells(&shapes, each.is_some(), &options)?);
    if let Some((pattern, format)) = each.as_ref().zip(format) {
        write_each(pattern, format, &cells.shapes, inputs, *accept_faults)?;
    }
    let Counts { vertices, edges, faces, components, .. } = cells.counts;
    let mut facts = json!({"vertices": vertices, "edges": edges, "faces": faces, "components": components});
    if *json {
        facts["cells"] = cells.measures.iter().map(|measure| json!({"measure": measure})).collect();
    } else {
        facts["cells"] = cells.measures.len().into();
        for (cell, &measure) in cells.measures.iter().enumerate() {
            facts[format!("cell {cell}")] = measure.into();
        }
    }
    output::print_facts(&facts, *json)
}

fn write_each(
    pattern: &str,
    format: Format,
    cells: &[Shape],
    inputs: &[PathBuf],
    accept_faults: bool,
) -> Result<()> {
    let names: Vec<String> = (0..cells.len()).map(|cell| pattern.replace("{}", &cell.to_string())).collect();
    // The user has not seen these names, so one may be an input's by accident.
    let taken: Vec<_> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    for name in &names {
        let is_input = Path::new(name).canonicalize().is_ok_and(|path| taken.contains(&path));
        ensure!(!is_input, "a cell would replace the input {name}\n  give --each another pattern");
    }
    let options = Options::default().with_accept_faults(accept_faults);
    // Nothing is written unless all can be. Drafts would not do, since there may be more than can be open at once.
    for cell in cells {
        cell.write(format, &mut std::io::sink(), &options)?;
    }
    for (number, (name, cell)) in names.iter().zip(cells).enumerate() {
        let written = cell.save(name, &options)?;
        // The format loses the same of each.
        if number == 0 {
            report::told(written);
        }
    }
    Ok(())
}
