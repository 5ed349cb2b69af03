//! `polysect check`.

use std::process::ExitCode;

use anyhow::Result;
use polysect::io::Shape;
use polysect::{Fault, partition, planar};
use serde_json::{Value, json};

use crate::arguments::Check;
use crate::files::{self, View};
use crate::solids;

/// Places listed for each cause, unless all are asked for as JSON.
const SHOWN: usize = 10;

pub(crate) fn run(arguments: &Check) -> Result<ExitCode> {
    let input = &files::read_shapes(std::slice::from_ref(&arguments.input), arguments.from, View::Whole)?[0];

    match &input.shape {
        Shape::Region(region) => report(&input.name, &planar::check(region)?, arguments.json),
        _ => {
            let faults = partition::check(solids::mesh_of(input)?.as_ref())
                .map_err(|error| solids::explained(error, &[&input.name]))?;
            report(&input.name, &faults, arguments.json)
        }
    }
}

fn report<const D: usize>(name: &str, faults: &[Fault<D>], as_json: bool) -> Result<ExitCode> {
    files::write(None, |writer| {
        if as_json {
            let listed: Vec<Value> = faults
                .iter()
                .map(
                    |fault| json!({"cause": fault.cause.to_string(), "place": fault.place.coords.as_slice()}),
                )
                .collect();
            return writeln!(writer, "{}", json!({"valid": faults.is_empty(), "faults": listed}));
        }
        writeln!(writer, "{name} is {}", if faults.is_empty() { "valid" } else { "not valid:" })?;
        for same in faults.chunk_by(|a, b| a.cause == b.cause) {
            same.iter().take(SHOWN).try_for_each(|fault| writeln!(writer, "  {fault}"))?;
            if same.len() > SHOWN {
                writeln!(writer, "  and at {} more places, which --json lists", same.len() - SHOWN)?;
            }
        }
        Ok(())
    })?;
    Ok(ExitCode::from(u8::from(!faults.is_empty())))
}
