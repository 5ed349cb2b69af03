//! `polysect check`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use polysect::Fault;
use polysect::io::Format;
use serde_json::json;

use crate::arguments::{Decoding, Look, Reading, format, width};
use crate::input::{self, View};
use crate::{output, report};

/// Places listed for each cause, unless all are asked for as JSON.
const SHOWN: usize = 10;

#[derive(Args)]
pub(crate) struct Check {
    /// A file, or - for standard input
    input: PathBuf,
    /// The format of the input [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
    /// Also find the gaps in which no disc of this width fits (2D)
    #[arg(long, value_name = "W", default_value_t = 0.0, value_parser = width, hide_default_value = true)]
    gap: f64,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Draw the shape with a ring around each fault, in an .svg or .png file
    #[arg(long, value_name = "PICTURE", help_heading = "Picture")]
    draw: Option<PathBuf>,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    look: Look,
}

pub(crate) fn run(Check { input, from, gap, json, draw, decoding, look }: &Check) -> Result<ExitCode> {
    let shapes = input::read(&[input], View::Features, &Reading::of_decoding(*from, decoding))?;
    let (name, faults) = (shapes[0].name().unwrap_or_default(), report::told(shapes[0].check_with(*gap)?));
    if let Some(path) = draw {
        let format = output::picture_format(path)?;
        output::at_once(|drafts| output::draw(&shapes, &faults, look, Some(path), format, drafts))?;
    }
    output::print(|writer| {
        if *json {
            let entry = |fault: &Fault| json!({"cause": fault.cause.to_string(), "place": fault.place});
            let listed: Vec<_> = faults.iter().map(entry).collect();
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
