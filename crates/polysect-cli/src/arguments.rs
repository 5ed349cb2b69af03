//! The options that commands share, and the parsers of their values.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use polysect::io::Format;
use polysect::layers::Crs;
use polysect::shape::{Engine, Options, Picture, View};
use polysect::{FillRule, Tolerance};
use strum::{EnumMessage, VariantArray, VariantNames};

use crate::report;

// Where the result goes.
#[derive(Args)]
pub(crate) struct Writing {
    /// Where to write, in the format of its extension [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format of the output
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub to: Option<Format>,
    /// Write triangles instead of polygons (3D)
    #[arg(long)]
    pub triangulate: bool,
    /// Round every vertex to a multiple of this, and keep the result valid (2D)
    #[arg(long, value_name = "G", value_parser = grid)]
    pub grid: Option<f64>,
    /// The name of the layer in a GeoPackage, whose other layers are kept [default: that of the file]
    #[arg(long, value_name = "NAME")]
    pub output_layer: Option<String>,
    /// Write SVG as thin red outlines without fill, at true size, for a laser cutter
    #[arg(long)]
    pub hairline: bool,
    /// In DXF and SVG, write vertices that follow a circle as arcs, within the accuracy
    #[arg(long)]
    pub arcs: bool,
    /// Write a result that could not be made valid, instead of failing (3D)
    #[arg(long)]
    pub accept_faults: bool,
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Also draw the result, in an .svg or .png file
    #[arg(long, value_name = "PICTURE", help_heading = "Picture")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub look: Look,
}

impl Writing {
    pub fn options(&self, accuracy: Option<f64>) -> polysect::io::WriteOptions {
        let mut options = polysect::io::WriteOptions::default().with_hairline(self.hairline);
        options.layer.clone_from(&self.output_layer);
        options.with_arcs(self.arcs).with_accuracy(accuracy)
    }
}

// How a question about two shapes is read and answered.
#[derive(Args)]
pub(crate) struct Question {
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Where to write the answer [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
}

// How a picture is taken.
#[derive(Args)]
pub(crate) struct Look {
    /// From where solids are seen: iso, front, back, left, right, top, bottom, or AZIMUTH,ELEVATION in
    /// degrees [default: 32,27]
    #[arg(long, help_heading = "Picture", value_parser = view)]
    pub view: Option<View>,
    /// The pixels along the picture's longer side
    #[arg(long, help_heading = "Picture", value_name = "PIXELS", default_value_t = Picture::USUAL_SIZE, value_parser = clap::value_parser!(u32).range(16..=16_384))]
    pub size: u32,
}

// How the inputs' files are decoded.
#[derive(Args, Clone, Default)]
pub(crate) struct Decoding {
    /// The coordinate system of all inputs, such as EPSG:32633, whatever their files say. Nothing is
    /// reprojected (2D)
    #[arg(long, value_parser = crs)]
    pub crs: Option<Crs>,
    /// How far the edges that stand for an SVG or DXF curve may stray from it, in the drawing's units
    /// [default: 1/10000 of each curve's size]
    #[arg(long, value_name = "DISTANCE", value_parser = accuracy)]
    pub accuracy: Option<f64>,
    /// Which layer to read, from a file that has several; for a drawing also a list with commas. Give it
    /// once for all inputs, or once for each
    #[arg(long, value_name = "NAME")]
    pub layer: Vec<String>,
    /// Keep Z and M values, and interpolate them at new vertices (2D)
    #[arg(long)]
    pub keep_z: bool,
    /// A further folder that a model may import from. It may be given several times
    #[arg(long, value_name = "FOLDER")]
    pub library: Vec<PathBuf>,
    /// A TrueType or OpenType file for a model's text, beside the system's fonts and those in
    /// OPENSCAD_FONT_PATH. It may be given several times
    #[arg(long, value_name = "FILE")]
    pub font: Vec<PathBuf>,
}

// What the inputs mean.
#[derive(Args, Default)]
pub(crate) struct Reading {
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
    /// Which points an input covers
    #[arg(long, value_name = "RULE", value_parser = choice::<FillRule>(), default_value = "auto", ignore_case = true)]
    pub fill: FillRule,
    /// The method [default: decomposition in 2D, partition in 3D, and polysolid for .ine and
    /// .polysolid files and unbounded results]
    #[arg(long, value_parser = choice::<Engine>())]
    pub engine: Option<Engine>,
    /// Features closer than this count as coincident: 0 is exact, and auto absorbs only rounding
    /// noise [default: 0 in 2D, auto in 3D]
    #[arg(long, value_name = "T", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,
    /// Promise that no input crosses or touches itself, and skip that test (3D)
    #[arg(long)]
    pub assume_simple: bool,
    /// Repair open meshes instead of refusing them, also those in a model (3D)
    #[arg(long)]
    pub repair: bool,
    #[command(flatten)]
    pub decoding: Decoding,
}

impl Reading {
    /// For a command that has none of these options but `--from`.
    pub fn of_format(from: Option<Format>) -> Self {
        Self { from, ..Self::default() }
    }

    /// For one that also has those of decoding.
    pub fn of_decoding(from: Option<Format>, decoding: &Decoding) -> Self {
        Self { decoding: decoding.clone(), ..Self::of_format(from) }
    }

    pub fn options(&self) -> Options {
        Options::default()
            .with_fill(self.fill)
            .with_engine(self.engine)
            .with_tolerance(self.tolerance)
            .with_assume_simple(self.assume_simple)
            .with_repair(self.repair)
            .with_survey(!report::is_quiet())
    }
}

/// One of the library's values, with the names and the help that it has there.
pub(crate) fn choice<T>() -> impl TypedValueParser<Value = T>
where
    T: EnumMessage + FromStr<Err = strum::ParseError> + VariantArray + VariantNames + Clone + Send + Sync,
{
    let listed = |(value, &name): (&T, &&'static str)| {
        let help = value.get_documentation().unwrap_or_default().trim_end_matches('.');
        PossibleValue::new(name).aliases(value.get_serializations().iter().copied()).help(help)
    };
    let known = <T as VariantArray>::VARIANTS.iter().zip(<T as VariantNames>::VARIANTS);
    PossibleValuesParser::new(known.map(listed)).try_map(|name| name.parse())
}

/// The path, unless it stands for standard input or output.
pub(crate) fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

pub(crate) fn format_names() -> String {
    Format::ALL.iter().flat_map(|format| format.extensions()).copied().collect::<Vec<_>>().join(", ")
}

pub(crate) fn format(name: &str) -> Result<Format, String> {
    Format::from_name(name).ok_or_else(|| format!("unknown format; use one of {}", format_names()))
}

fn crs(text: &str) -> Result<Crs, String> {
    let is_named = |crs: &Crs| crs.id().is_some() || text.contains([':', '[', '+']);
    Some(Crs::new(text))
        .filter(is_named)
        .ok_or_else(|| "write a code, as in EPSG:32633, or a definition in WKT".to_owned())
}

fn accuracy(text: &str) -> Result<f64, String> {
    distance(text)
        .ok()
        .filter(|&value| value > 0.0)
        .ok_or_else(|| "an accuracy is a number above zero".to_owned())
}

fn grid(text: &str) -> Result<f64, String> {
    accuracy(text).map_err(|_| "the step of a grid is a number above zero".to_owned())
}

pub(crate) fn width(text: &str) -> Result<f64, String> {
    distance(text).map_err(|_| "a width is a number that is not negative".to_owned())
}

fn view(text: &str) -> Result<View, String> {
    match (View::named(text), numbers(text).as_deref()) {
        (Some(view), _) => Ok(view),
        (_, Ok(&[azimuth, elevation])) => Ok(View::new(azimuth, elevation)),
        _ => Err("use iso, front, back, left, right, top, bottom, or two angles as in 30,20".to_owned()),
    }
}

pub(crate) fn number(word: &str) -> Result<f64, String> {
    let value = word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| format!("`{}` is not a finite number", word.trim()))
}

pub(crate) fn numbers(text: &str) -> Result<Vec<f64>, String> {
    text.split(',').map(number).collect()
}

/// Puts a space before each list of numbers that starts with a minus, so that it is not taken for
/// a flag, and flags may still follow it.
pub(crate) fn shielded(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if text.starts_with('-') && numbers(text).is_ok() => format!(" {text}").into(),
        _ => argument,
    }
}

fn tolerance(text: &str) -> Result<Tolerance, String> {
    if text.eq_ignore_ascii_case("auto") {
        Ok(Tolerance::Auto)
    } else {
        distance(text).map(Tolerance::Distance)
    }
}

pub(crate) fn distance(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or_else(|| "a tolerance is a number that is not negative".to_owned())
}
