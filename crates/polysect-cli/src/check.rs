//! `polysect check`.

use std::process::ExitCode;

use anyhow::Result;
use polysect::io::Shape;
use polysect::io::draw::Drawing;
use polysect::{Fault, partition, planar};
use serde_json::{Value, json};

use crate::arguments::Check;
use crate::files::{self, Input, View};
use crate::report::{self, Stage};
use crate::{draw, polysolids, solids};

/// Places listed for each cause, unless all are asked for as JSON.
const SHOWN: usize = 10;

pub(crate) fn run(arguments: &Check) -> Result<ExitCode> {
    let input =
        files::read_shapes(std::slice::from_ref(&arguments.input), arguments.from, View::Exact)?.remove(0);
    report::enter(Stage::Computing);
    match &input.shape {
        Shape::Region(region) => report(&input, &planar::check(region)?, arguments),
        // Reading one checks it.
        Shape::Polysolid(_) if arguments.draw.is_none() => report::<3>(&input, &[], arguments),
        Shape::Polysolid(_) => report::<3>(&polysolids::rounded(input)?, &[], arguments),
        _ => {
            let faults = partition::check(solids::mesh_of(&input)?.as_ref())
                .map_err(|error| solids::explained(error, &[&input.name]))?;
            report(&input, &faults, arguments)
        }
    }
}

fn report<const D: usize>(input: &Input, faults: &[Fault<D>], arguments: &Check) -> Result<ExitCode> {
    let name = &input.name;
    if let Some(path) = &arguments.draw {
        let drawing = Drawing::new().with(name, &input.shape).with_faults(faults);
        draw::write(&drawing, &arguments.look, &input.frame, Some(path), draw::format_of(path)?)?;
    }
    files::write(None, |writer| {
        if arguments.json {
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
