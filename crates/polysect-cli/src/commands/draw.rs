//! `polysect draw`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use polysect::io::Format;
use polysect::shape::colour_name;

use crate::arguments::{Decoding, Look, Reading, format, named_file};
use crate::input::{self, View};
use crate::{output, report};

#[derive(Args)]
pub(crate) struct Draw {
    /// Files of shapes or points, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The picture, an .svg or .png file [default: SVG on standard output]
    #[arg(short, long, value_name = "PICTURE")]
    output: Option<PathBuf>,
    /// The format of the picture: svg or png
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    to: Option<Format>,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
    #[command(flatten)]
    decoding: Decoding,
    #[command(flatten)]
    look: Look,
}

pub(crate) fn run(Draw { inputs, output, to, from, decoding, look }: &Draw) -> Result<()> {
    let path = named_file(output.as_deref());
    let format = match (to, path) {
        (None, Some(path)) => output::picture_format(path)?,
        _ => to.unwrap_or(Format::Svg),
    };
    ensure!(matches!(format, Format::Svg | Format::Png), "a picture's format is SVG or PNG, not {format}");
    let shapes = input::read(inputs, View::Features, &Reading::of_decoding(*from, decoding))?;
    let [width, height] =
        output::at_once(|drafts| output::draw(&shapes, &[], look, path, format, drafts))?.size();
    if let Some(path) = path {
        let colours = (0..).zip(&shapes).filter(|_| shapes.len() > 1);
        let legend: String = colours
            .map_while(|(at, shape)| Some(format!(", {} in {}", shape.name()?, colour_name(at)?)))
            .collect();
        report::say(format_args!("wrote {}: {width} x {height} pixels{legend}", path.display()));
    }
    Ok(())
}
