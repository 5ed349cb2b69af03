//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use polysect::FillRule;
use polysect::io::{Crs, Format};
use polysect::partition::Tolerance;

use crate::draw::Look;

const OVERVIEW: &str = "\
Examples:
  polysect difference block.3mf drill.3mf -o part.3mf --draw part.png
  polysect union counties.shp --by STATE -o states.geojson
  polysect union crossing.stl -o printable.stl

Formats, by extension:
  2D      wkt ewkt wkb geojson json svg; shp to read
  3D      obj stl off ply 3mf ug; glb to write
  Points  csv xyz
  Exact   polysolid; ine to read

Exit status: 0 for success, 1 if check finds faults, 2 for bad usage or bad input";

/// Exact boolean operations on polygons and meshes.
#[derive(Parser)]
#[command(
    name = "polysect",
    version,
    after_help = OVERVIEW
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(long, global = true, help_heading = "General", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Show no progress, notes or summary. Warnings and errors remain
    #[arg(short, long, global = true, help_heading = "General")]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// What any input covers. With one input, dissolves and repairs it
    #[command(after_help = "Examples:\n  polysect union countries.geojson -o land.geojson\n  \
 polysect union counties.shp --by STATE -o states.geojson\n  \
 polysect union crossing.stl -o printable.stl")]
    Union(Union),
    /// What all inputs cover
    #[command(after_help = "Example:\n  polysect intersection parcels.wkt flood.wkt -o flooded.wkt")]
    Intersection(Combine),
    /// The first input minus all others
    #[command(after_help = "Example:\n  polysect difference block.3mf drill.stl -o part.3mf --draw part.png")]
    Difference(Combine),
    /// What an odd number of inputs cover
    #[command(after_help = "Example:\n  polysect xor before.geojson after.geojson -o changes.geojson")]
    Xor(Combine),
    /// Any expression of named inputs, with the operators ! - & ^ |, which bind in that order
    #[command(
        after_help = "Example:\n  polysect eval '(plate | boss) - hole' plate=a.obj boss=b.obj hole=c.obj -o part.obj"
    )]
    Eval(Eval),
    /// All faces, cut so that none crosses another. The inputs may be open surfaces (3D)
    #[command(after_help = "Example:\n  polysect partition terrain.obj roads.obj -o cut.obj")]
    Partition(Combine),
    /// Whether each point is inside, outside or on the boundary
    #[command(after_help = "Example:\n  polysect locate land.geojson 2.35,48.86 -30,0")]
    Locate(Locate),
    /// The slice of a shape by a line, plane or hyperplane, one dimension lower
    #[command(after_help = "Example:\n  polysect section part.stl --plane 0,0,1,2.5 -o layer.wkt")]
    Section(Section),
    /// Each piece that two layers make, with the features that cover it and their attributes (2D)
    #[command(after_help = "Example:\n  polysect overlay countries.geojson zones.geojson -o pieces.geojson")]
    Overlay(Overlay),
    /// The parts of open paths that lie in a region, or outside it (2D)
    #[command(after_help = "Example:\n  polysect clip roads.geojson park.wkt -o inside.geojson")]
    Clip(Clip),
    /// The cells into which all edges (2D) or faces (3D) divide space. The inputs may be open
    #[command(after_help = "Example:\n  polysect cells block.obj sheet.obj --each 'piece-{}.stl'")]
    Cells(Cells),
    /// The convex hull of all vertices
    #[command(after_help = "Example:\n  polysect hull scan.xyz -o hull.obj")]
    Hull(crate::convex::Hull),
    /// A plane between the hulls of two inputs, or a point that they share
    #[command(after_help = "Example:\n  polysect separate gripper.obj part.obj --json")]
    Separate(crate::convex::Separate),
    /// The measure, mass properties, bounds and counts of what a file covers
    #[command(after_help = "Example:\n  polysect info part.stl --json")]
    Info(Info),
    /// Whether a file is a valid shape as it stands. If not, each cause with its place, and status 1
    #[command(after_help = "Example:\n  polysect check part.stl --draw faults.png")]
    Check(Check),
    /// A picture of 2D or 3D inputs, each in its own colour
    #[command(after_help = "Example:\n  polysect draw block.obj drill.stl --view iso -o both.png")]
    Draw(crate::draw::Draw),
    /// A script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  polysect completions fish > ~/.config/fish/completions/polysect.fish"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// The manual page
    #[command(after_help = "Example:\n  polysect manual | man -l -")]
    Manual,
}

#[derive(Args)]
pub(crate) struct Combine {
    /// One file for each operand, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Union {
    #[command(flatten)]
    pub combine: Combine,
    /// Make one feature for each value of this attribute (2D)
    #[arg(long, value_name = "KEY")]
    pub by: Option<String>,
}

#[derive(Args)]
pub(crate) struct Overlay {
    /// The first layer
    pub a: PathBuf,
    /// The second layer
    pub b: PathBuf,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Clip {
    /// A file of lines
    pub paths: PathBuf,
    /// A file of polygons. Their boundary counts as inside
    pub region: PathBuf,
    /// Keep the other parts
    #[arg(long)]
    pub outside: bool,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Cells {
    /// Files, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    pub inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Write each cell to a file of this name, with its number in place of {}
    #[arg(long, value_name = "PATTERN", value_parser = pattern)]
    pub each: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Eval {
    /// Names, parentheses and operators
    #[arg(allow_hyphen_values = true)]
    pub expression: String,
    /// The file that each name stands for
    #[arg(required = true, value_name = "NAME=FILE", value_parser = binding)]
    pub operands: Vec<(String, PathBuf)>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Locate {
    /// A file, or - for standard input
    pub input: PathBuf,
    /// Each point's coordinates, with commas between them
    #[arg(required_unless_present = "list", value_name = "X,Y[,...]", value_parser = numbers)]
    pub points: Vec<Vec<f64>>,
    /// Take the points from a .csv or .xyz file
    #[arg(long = "points", value_name = "FILE", conflicts_with = "points")]
    pub list: Option<PathBuf>,
    /// Print the number that `polysect cells` gives the cell of each point, or else outside or boundary
    #[arg(long)]
    pub cell: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Section {
    /// A file, or - for standard input
    pub input: PathBuf,
    /// The hyperplane A x + B y + ... = D
    #[arg(long, value_name = "A,B,...,D", value_parser = numbers, allow_hyphen_values = true)]
    pub plane: std::vec::Vec<f64>,
    #[command(flatten)]
    pub writing: Writing,
    #[command(flatten)]
    pub reading: Reading,
}

/// Where the result goes.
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
    /// Write counts and times as JSON
    #[arg(long, value_name = "FILE")]
    pub stats: Option<PathBuf>,
    /// Also draw the result, in an .svg or .png file
    #[arg(long, value_name = "PICTURE", help_heading = "Picture")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub look: Look,
}

#[derive(Args)]
pub(crate) struct Info {
    /// A file, or - for standard input
    pub input: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub(crate) struct Check {
    /// A file, or - for standard input
    pub input: PathBuf,
    /// The format of the input [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Draw the shape with a ring around each fault, in an .svg or .png file
    #[arg(long, value_name = "PICTURE", help_heading = "Picture")]
    pub draw: Option<PathBuf>,
    #[command(flatten)]
    pub look: Look,
}

/// How the inputs' files are decoded.
#[derive(Args, Default)]
pub(crate) struct Decoding {
    /// The coordinate system of all inputs, such as EPSG:32633, whatever their files say. Nothing is
    /// reprojected (2D)
    #[arg(long, value_parser = crs)]
    pub crs: Option<Crs>,
    /// How far the edges that stand for an SVG curve may stray from it, in the drawing's units
    /// [default: 1/10000 of each curve's size]
    #[arg(long, value_name = "DISTANCE", value_parser = accuracy)]
    pub accuracy: Option<f64>,
}

/// What the inputs mean.
#[derive(Args)]
pub(crate) struct Reading {
    /// The format of the inputs [default: by extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    pub from: Option<Format>,
    /// Which points an input covers
    #[arg(long, value_name = "RULE", value_enum, default_value_t = Fill::Auto, ignore_case = true)]
    pub fill: Fill,
    /// The method [default: decomposition in 2D, partition in 3D, and polysolid for .ine and
    /// .polysolid files and unbounded results]
    #[arg(long, value_enum)]
    pub engine: Option<Engine>,
    /// Features closer than this count as coincident: 0 is exact, and auto absorbs only rounding
    /// noise [default: 0 in 2D, auto in 3D]
    #[arg(long, value_name = "T", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<Tolerance>,
    /// Promise that no input crosses or touches itself, and skip that test (3D)
    #[arg(long)]
    pub assume_simple: bool,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "lower")]
pub(crate) enum Fill {
    /// In 2D, even-odd within a polygon and union across polygons. In 3D, nonzero
    Auto,
    /// An odd winding number
    EvenOdd,
    /// A winding number other than zero
    NonZero,
    /// A winding number above zero; counter-clockwise rings and outward shells count +1
    Positive,
    /// A winding number below zero
    Negative,
}

impl From<Fill> for FillRule {
    fn from(fill: Fill) -> Self {
        match fill {
            Fill::Auto => Self::Auto,
            Fill::EvenOdd => Self::EvenOdd,
            Fill::NonZero => Self::NonZero,
            Fill::Positive => Self::Positive,
            Fill::Negative => Self::Negative,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Engine {
    /// Input directed decomposition (2D)
    Decomposition,
    /// A sweep line (2D)
    Sweep,
    /// Face partitioning (3D)
    Partition,
    /// Klein-4 tags on rational hyperplanes (any dimension, and unbounded shapes)
    Polysolid,
    /// Duality and a hull (the intersection of convex shapes, 2D and 3D)
    Convex,
}

impl Engine {
    pub fn takes(self, dimension: usize) -> bool {
        match self {
            Self::Decomposition | Self::Sweep => dimension == 2,
            Self::Partition => dimension == 3,
            Self::Convex => matches!(dimension, 2 | 3),
            Self::Polysolid => true,
        }
    }
}

pub(crate) fn format_names() -> String {
    Format::ALL.iter().flat_map(|format| format.extensions()).copied().collect::<Vec<_>>().join(", ")
}

pub(crate) fn format(name: &str) -> Result<Format, String> {
    Format::from_name(name).ok_or_else(|| format!("unknown format; use one of {}", format_names()))
}

fn crs(text: &str) -> Result<Crs, String> {
    let is_named = |crs: &Crs| crs.code().is_some() || text.contains([':', '[']);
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

fn binding(text: &str) -> Result<(String, PathBuf), String> {
    match text.split_once('=') {
        Some((name, path)) if !name.is_empty() && !path.is_empty() => Ok((name.to_owned(), path.into())),
        _ => Err("write a name and its file, as in a=part.obj".to_owned()),
    }
}

fn pattern(text: &str) -> Result<String, String> {
    if text.contains("{}") {
        Ok(text.to_owned())
    } else {
        Err("put {} where the number goes, as in cell-{}.obj".to_owned())
    }
}

pub(crate) fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.is_finite());
    text.split(',')
        .map(|word| number(word).ok_or_else(|| format!("`{}` is not a finite number", word.trim())))
        .collect()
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
