//! `polysect draw`, and the `--draw` of other commands.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::Args;
use polysect::io::draw::{self, Drawing, Options, View};
use polysect::io::{Format, Frame};

use crate::arguments::{Decoding, format, numbers};
use crate::{files, frames, output, report};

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

/// How a picture is taken.
#[derive(Args)]
pub(crate) struct Look {
    /// From where solids are seen: iso, front, back, left, right, top, bottom, or AZIMUTH,ELEVATION in
    /// degrees [default: 32,27]
    #[arg(long, help_heading = "Picture", value_parser = view)]
    view: Option<View>,
    /// The pixels along the picture's longer side
    #[arg(long, help_heading = "Picture", value_name = "PIXELS", default_value_t = 800, value_parser = clap::value_parser!(u32).range(16..=16_384))]
    size: u32,
}

fn view(text: &str) -> Result<View, String> {
    match (View::named(text), numbers(text).as_deref()) {
        (Some(view), _) => Ok(view),
        (_, Ok(&[azimuth, elevation])) => Ok(View::new(azimuth, elevation)),
        _ => Err("use iso, front, back, left, right, top, bottom, or two angles as in 30,20".to_owned()),
    }
}

pub(crate) fn run(arguments: &Draw) -> Result<()> {
    let Draw { inputs, output, to, from, decoding, look } = arguments;
    let format = match (to, output.as_deref()) {
        (None, Some(path)) if !files::is_standard(path) => format_of(path)?,
        _ => to.unwrap_or(Format::Svg),
    };
    ensure!(matches!(format, Format::Svg | Format::Png), "a picture's format is SVG or PNG, not {format}");
    let inputs = files::read_decoded(inputs, *from, decoding, files::View::Features)?;
    let frame = frames::of_result(&inputs);
    report::enter(report::Stage::Computing);
    let drawing = inputs.iter().fold(Drawing::new(), |all, input| all.with(&input.name, &input.shape));
    let size = write(&drawing, look, &frame, output.as_deref(), format)?;
    if let Some(path) = output.as_deref().filter(|path| !files::is_standard(path)) {
        let colours = (0..).zip(&inputs).filter(|_| inputs.len() > 1);
        let legend =
            colours.map_while(|(at, input)| Some(format!(", {} in {}", input.name, draw::colour_name(at)?)));
        report::say(format_args!("wrote {}: {size}{}", path.display(), legend.collect::<String>()));
    }
    Ok(())
}

pub(crate) fn format_of(path: &Path) -> Result<Format> {
    match Format::from_path(path) {
        Some(format @ (Format::Svg | Format::Png)) => Ok(format),
        _ => bail!("{}: the extension names no format of pictures\n  use .svg or .png", path.display()),
    }
}

/// Gives the picture's size, in words.
pub(crate) fn write(
    drawing: &Drawing,
    look: &Look,
    frame: &Frame,
    path: Option<&Path>,
    format: Format,
) -> Result<String> {
    output::refuse_terminal(path, format)?;
    let options = Options::default().with_size(look.size).with_view(look.view.unwrap_or_default());
    let picture = drawing.render(&options.with_y_down(frame.page.is_some()))?;
    let bytes = if format == Format::Png { picture.to_png()? } else { picture.to_svg().into_bytes() };
    files::write(path, |writer| writer.write_all(&bytes))?;
    Ok(format!("{} x {} pixels", picture.size()[0], picture.size()[1]))
}
