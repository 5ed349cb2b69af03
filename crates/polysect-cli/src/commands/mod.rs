//! The commands of `polysect`. Each hands its arguments to `polysect::shape`, from a module if it has
//! any of its own.

mod boolean;
mod cells;
mod check;
mod clean;
mod clip;
mod draw;
mod eval;
mod extrude;
mod hull;
mod info;
mod locate;
mod manual;
mod minkowski;
mod offset;
mod overlay;
mod relate;
mod revolve;
mod section;
mod separate;
mod simplify;
mod slice;
mod split;
mod transform;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};
use polysect::{Operation, shape};

use crate::input::View;
use crate::job::JobOnFile;

const OVERVIEW: &str = "\
Examples:
  polysect difference block.3mf drill.3mf -o part.3mf --draw part.png
  polysect union counties.shp --by STATE -o states.geojson
  polysect union crossing.stl -o printable.stl

Formats, by extension:
  2D      wkt ewkt wkb geojson json svg dxf shp zip gpkg parquet fgb
  3D      obj stl off ply 3mf ug glb; gltf to read
  Models  csg to read, from `openscad --render -o model.csg model.scad`
  Points  csv xyz
  Exact   polysolid; ine to read

Exit status: 0 for success, 1 if check finds faults, 2 for bad usage, bad input or a result that cannot be
made valid, 3 for a bug in polysect";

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

// Building the arguments of all commands takes longer than a small job does, so only the chosen one's are built. A doc
// comment on a struct of arguments would then replace the command's own, so those have plain comments.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// What any input covers. With one input, dissolves and repairs it
    #[command(after_help = "Examples:\n  polysect union countries.geojson -o land.geojson\n  \
 polysect union counties.shp --by STATE -o states.geojson\n  \
 polysect union crossing.stl -o printable.stl")]
    Union(boolean::Union),
    /// What all inputs cover
    #[command(after_help = "Example:\n  polysect intersection parcels.wkt flood.wkt -o flooded.wkt")]
    Intersection(boolean::Combine),
    /// The first input minus all others
    #[command(after_help = "Example:\n  polysect difference block.3mf drill.stl -o part.3mf --draw part.png")]
    Difference(boolean::Combine),
    /// What an odd number of inputs cover
    #[command(after_help = "Example:\n  polysect xor before.geojson after.geojson -o changes.geojson")]
    Xor(boolean::Combine),
    /// Any expression of named inputs, with the operators ! - & ^ |, which bind in that order
    #[command(
        after_help = "Example:\n  polysect eval '(plate | boss) - hole' plate=a.obj boss=b.obj hole=c.obj -o part.obj"
    )]
    Eval(eval::Eval),
    /// All faces, cut so that none crosses another. The inputs may be open surfaces (3D)
    #[command(after_help = "Example:\n  polysect partition terrain.obj roads.obj -o cut.obj")]
    Partition(boolean::Combine),
    /// A valid solid from a broken mesh: sews cracks, turns faces, fills holes and resolves crossings
    #[command(after_help = "Example:\n  polysect repair scan.stl -o printable.stl --draw repairs.png")]
    Repair(JobOnFile),
    /// All points within a distance of a shape or, for a negative one, those so deep inside
    #[command(after_help = "Example:\n  polysect offset roads.gpkg --distance 12 --cap flat -o verges.gpkg")]
    Offset(offset::Offset),
    /// A shape with walls of one thickness, and nothing further inside
    #[command(after_help = "Example:\n  polysect hollow statue.stl --thickness 2 -o light.stl")]
    Hollow(offset::Hollow),
    /// A solid from a surface, which may be open: all points within half a thickness of it
    #[command(after_help = "Example:\n  polysect thicken mask.obj --thickness 1.2 -o mask.stl")]
    Thicken(offset::Thicken),
    /// All sums of a point of one shape and a point of another
    #[command(after_help = "Example:\n  polysect minkowski part.stl ball.stl -o rounded.stl")]
    Minkowski(minkowski::Minkowski),
    /// A shape moved, scaled, turned and mirrored, in the order given. It may be open
    #[command(
        after_help = "Example:\n  polysect transform part.stl --rotate 90,0,0 --translate 0,0,5 -o upright.stl"
    )]
    Transform(transform::Transform),
    /// A region raised from z = 0 into a solid
    #[command(
        after_help = "Example:\n  polysect extrude star.wkt --height 40 --twist 90 --scale 0.5 -o vase.stl"
    )]
    Extrude(extrude::Extrude),
    /// A region turned about its y axis, which becomes z
    #[command(after_help = "Example:\n  polysect revolve profile.wkt --segments 96 -o wheel.stl")]
    Revolve(revolve::Revolve),
    /// The parts on the two sides of a plane. Those of a solid are closed
    #[command(
        after_help = "Example:\n  polysect split part.stl --plane 0,0,1,20 -o lower.stl --above upper.stl"
    )]
    Split(split::Split),
    /// A feature for each layer of a solid or contour of a surface, with its height as the attribute z
    #[command(after_help = "Example:\n  polysect slice part.stl --step 0.2 -o layers.geojson")]
    Slice(slice::Slice),
    /// A solid's shadow on the xy plane
    #[command(after_help = "Example:\n  polysect project part.stl -o footprint.svg")]
    Project(JobOnFile),
    /// Whether each point is inside, outside or on the boundary
    #[command(after_help = "Example:\n  polysect locate land.geojson 2.35,48.86 -30,0")]
    Locate(locate::Locate),
    /// The slice of a shape by a line, plane or hyperplane, one dimension lower
    #[command(after_help = "Example:\n  polysect section part.stl --plane 0,0,1,2.5 -o layer.wkt")]
    Section(section::Section),
    /// Each piece or each pair that two layers make, with their attributes (2D)
    #[command(
        after_help = "Example:\n  polysect overlay parcels.gpkg zones.shp --how intersection -o zoned.gpkg"
    )]
    Overlay(overlay::Overlay),
    /// The part of each polygon, path or point in a region, or of a surface in a solid; or the part outside
    #[command(after_help = "Example:\n  polysect clip roads.geojson park.wkt -o inside.geojson")]
    Clip(clip::Clip),
    /// The same features without overlaps and narrow gaps, and with matching borders (2D)
    #[command(after_help = "Example:\n  polysect clean parcels.gpkg --gap 0.5 -o clean.gpkg")]
    Clean(clean::Clean),
    /// Fewer vertices, with shapes still valid and borders still shared
    #[command(after_help = "Example:\n  polysect simplify counties.shp --tolerance 100 -o web.geojson")]
    Simplify(simplify::Simplify),
    /// The cells into which all edges (2D) or faces (3D) divide space. The inputs may be open
    #[command(after_help = "Example:\n  polysect cells block.obj sheet.obj --each 'piece-{}.stl'")]
    Cells(cells::Cells),
    /// The convex hull of all vertices
    #[command(after_help = "Example:\n  polysect hull scan.xyz -o hull.obj")]
    Hull(hull::Hull),
    /// A plane between the hulls of two inputs, or a point that they share
    #[command(after_help = "Example:\n  polysect separate gripper.obj part.obj --json")]
    Separate(separate::Separate),
    /// How two 2D shapes of any kind relate: their DE-9IM matrix, and the predicates that hold
    #[command(after_help = "Example:\n  polysect relate road.wkt park.geojson")]
    Relate(relate::Relate),
    /// The measures, genus, mass properties, bounds and counts of what a file covers
    #[command(after_help = "Example:\n  polysect info part.stl --json")]
    Info(info::Info),
    /// Whether a file is a valid shape as it stands. If not, each cause with its place, and status 1
    #[command(after_help = "Example:\n  polysect check part.stl --draw faults.png")]
    Check(check::Check),
    /// A picture of 2D or 3D inputs, each in its own colour
    #[command(after_help = "Example:\n  polysect draw block.obj drill.stl --view iso -o both.png")]
    Draw(draw::Draw),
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

pub(crate) fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Union(arguments) => boolean::union(&arguments)?,
        Command::Intersection(arguments) => boolean::run(Operation::Intersection, &arguments)?,
        Command::Difference(arguments) => boolean::run(Operation::Difference, &arguments)?,
        Command::Xor(arguments) => boolean::run(Operation::Xor, &arguments)?,
        Command::Eval(arguments) => eval::run(&arguments)?,
        Command::Partition(arguments) => boolean::partition(&arguments)?,
        Command::Repair(job) => job.run(View::Whole, shape::repair)?,
        Command::Offset(arguments) => offset::run(&arguments)?,
        Command::Hollow(arguments) => offset::hollow(&arguments)?,
        Command::Thicken(arguments) => offset::thicken(&arguments)?,
        Command::Minkowski(arguments) => minkowski::run(&arguments)?,
        Command::Transform(arguments) => transform::run(arguments)?,
        Command::Extrude(arguments) => extrude::run(&arguments)?,
        Command::Revolve(arguments) => revolve::run(&arguments)?,
        Command::Split(arguments) => split::run(&arguments)?,
        Command::Slice(arguments) => slice::run(&arguments)?,
        Command::Project(job) => job.run(View::Whole, shape::Shape::project)?,
        Command::Locate(arguments) => locate::run(&arguments)?,
        Command::Section(arguments) => section::run(&arguments)?,
        Command::Overlay(arguments) => overlay::run(&arguments)?,
        Command::Clip(arguments) => clip::run(&arguments)?,
        Command::Clean(arguments) => clean::run(&arguments)?,
        Command::Simplify(arguments) => simplify::run(&arguments)?,
        Command::Cells(arguments) => cells::run(&arguments)?,
        Command::Hull(arguments) => hull::run(arguments)?,
        Command::Relate(arguments) => relate::run(&arguments)?,
        Command::Separate(arguments) => separate::run(&arguments)?,
        Command::Info(arguments) => info::run(&arguments)?,
        Command::Check(arguments) => return check::run(&arguments),
        Command::Draw(arguments) => draw::run(&arguments)?,
        Command::Completions { shell } => manual::completions(Arguments::command(), shell)?,
        Command::Manual => manual::page(Arguments::command())?,
    }
    Ok(ExitCode::SUCCESS)
}
