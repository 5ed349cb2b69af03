//! The leaves of a model that come from other files, and its meshes.

use std::borrow::Cow;
use std::collections::HashMap;

use polysect_geometry::mend::mended;
use polysect_geometry::{Operation, Precision, Region};
use polysect_io::csg::{Drawing, Figure, File, Heights, Import};
use polysect_io::{Format, Geometry, ReadOptions};
use polysect_model::{Transform, Tree};
use polysect_offset::plane::{self, Cap, Join, Style};
use polysect_spatial::Extent;

use super::noise::Noise;
use super::{Part, carved, segments};
use crate::error::{Error, ErrorKind, Result};
use crate::mending;
use crate::options::Options;
use crate::shape::Shape;

/// OpenSCAD cuts off the corner of a stroke at so many half widths.
const MITRE_LIMIT: f64 = 2.0;

pub(super) struct Imports<'a> {
    options: &'a ReadOptions,
    is_recent: bool,
    /// By the file's name, and whether only a hull takes it.
    known: HashMap<(String, bool), Vec<(Import, Part)>>,
    pub notes: Vec<String>,
}

impl<'a> Imports<'a> {
    pub fn new(options: &'a ReadOptions, is_recent: bool) -> Self {
        Self { options, is_recent, known: HashMap::new(), notes: Vec::new() }
    }

    pub fn import(&mut self, import: Import, is_in_hull: bool) -> Result<Part> {
        let (name, key) = (&import.file.name, (import.file.name.clone(), is_in_hull));
        // Equal files are one allocation, so this compares no bytes.
        let is_same = |known: &&(Import, Part)| known.0 == import;
        if let Some((_, part)) = self.known.get(&key).into_iter().flatten().find(is_same) {
            return Ok(part.clone());
        }
        let unknown = || Error::new(ErrorKind::Format, "the extension names no known format").about(name);
        let part = match Format::from_path(name).ok_or_else(unknown)? {
            format @ (Format::Svg | Format::Dxf) => {
                self.drawing(&import, format).map_err(|error| error.about(name))?
            }
            format => self.shape(&import, format, is_in_hull)?,
        };
        self.known.entry(key).or_default().push((import, part.clone()));
        Ok(part)
    }

    fn drawing(&mut self, import: &Import, format: Format) -> Result<Part> {
        let fineness = import.fineness;
        let sides = Box::new(move |radius| segments(fineness, radius).around(radius));
        let Drawing { figures, to_model, middle, notes, .. } =
            Drawing::read(import, format, sides, self.is_recent)?;
        self.note(&import.file.name, notes);
        let mut all = Region::new();
        for figure in figures {
            let placed = Transform::from(figure.transform).then(&to_model.into());
            all.append(&placed.region(&outlined(figure)?));
        }
        let all = polysect_planar::boolean(Operation::Union, [&all], &Default::default())?;
        Ok(of_region(all, import.center.then_some(middle)))
    }

    fn shape(&mut self, import: &Import, format: Format, is_in_hull: bool) -> Result<Part> {
        let File { name, path, bytes, .. } = &*import.file;
        let mut options = self.options.clone().with_as_layer(false).with_keep_z(false);
        // An attached file is in no folder.
        (options.path, options.layer) = (path.is_absolute().then(|| path.clone()), import.layer.clone());
        let contents =
            polysect_io::read(bytes, format, &options).map_err(|error| Error::from(error).about(name))?;
        self.note(name, contents.notes);
        let shape = match contents.shape {
            shape if !contents.differences.is_empty() => Shape::from(carved(shape, contents.differences)),
            Geometry::Region(region) => return Ok(of_region(region, import.center.then_some([0.0; 2]))),
            Geometry::Mesh(soup) if format == Format::Stl => soup.welded().into(),
            solid @ (Geometry::Mesh(_) | Geometry::Scene(_)) => solid.into(),
            _ => {
                return Err(
                    Error::new(ErrorKind::Format, "a model imports only polygons and meshes").about(name)
                );
            }
        };
        let mesh = shape.mesh()?;
        let (points, shift) =
            (mesh.coordinates(), centring(mesh.coordinates(), import.center.then_some([0.0; 3])));
        // OpenSCAD writes its text formats with six digits too.
        let noise = match contents.precision.of_noise(points) {
            Precision::Single => Noise::of_written(points).in_single_precision(),
            _ => Noise::of_written(points),
        };
        let tree = self.solid(shape.stored_as(contents.precision), name, is_in_hull)?;
        Ok(Part { tree: tree.transform(&shift), noise })
    }

    /// The tree of a mesh, which must be closed unless only a hull takes it. That is asked here, where the line is known.
    pub fn solid(&mut self, mut shape: Shape, name: &str, is_in_hull: bool) -> Result<Tree> {
        let mesh = shape.mesh()?;
        match mended(&mesh).map(|(closed, _)| matches!(closed, Cow::Borrowed(_))) {
            Some(true) if !mesh.is_empty() => {}
            _ if is_in_hull => return Ok(Tree::vertices(mesh.into_owned())),
            Some(_) => {}
            None if self.options.repair => {
                let closed =
                    mending::repaired(&shape, &Options::default()).map_err(|error| error.about(name))?;
                if let Some((closed, phrases)) = closed {
                    shape = closed;
                    self.note(name, phrases);
                }
            }
            // The engine closes more seams than mending does, and says which stay open.
            None => {
                polysect_partition::boolean(Operation::Union, [&*mesh], &Default::default())
                    .map_err(|error| Error::of_partition(error, |_| name.to_owned()))?;
            }
        }
        Ok(carved(shape.into_geometry()?, Vec::new()))
    }

    pub fn surface(&self, file: &File, center: bool, invert: bool) -> Result<Part> {
        let Heights { values, columns, is_picture, .. } =
            Heights::read(&file.bytes, invert).map_err(|error| Error::from(error).about(&file.name))?;
        let [least, most] =
            [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).unwrap_or(0.0));
        // The base is a unit below the least height. It is at most 0, but for the pictures of later versions.
        let base = if is_picture && self.is_recent { least - 1.0 } else { (least - 1.0).min(0.0) };
        let [x, y] = [columns, values.len() / columns.max(1)].map(|count| count as f64 - 1.0);
        let shift = Transform::translation(if center { [-x / 2.0, -y / 2.0, 0.0] } else { [0.0; 3] });
        let noise = Noise::none(&[[x, y, base], [x, y, most]]);
        Ok(Part { tree: Tree::relief(&values, columns, base).transform(&shift), noise })
    }

    fn note(&mut self, name: &str, notes: Vec<String>) {
        self.notes.extend(notes.iter().map(|note| format!("{name}: {note}")));
    }
}

/// The shift that takes the middle of the points' box to a place, if one is given.
fn centring<const D: usize>(points: &[[f64; D]], place: Option<[f64; D]>) -> Transform {
    let extent = Extent::of(points.iter().copied());
    let Some(place) = place.filter(|_| !extent.is_empty()) else { return Transform::IDENTITY };
    Transform::translation(std::array::from_fn(|axis| {
        if axis < D { place[axis] - extent.centre()[axis] } else { 0.0 }
    }))
}

fn of_region(region: Region, middle: Option<[f64; 2]>) -> Part {
    let (shift, noise) = (centring(region.coordinates(), middle), Noise::none(region.coordinates()));
    Part { tree: Tree::from(region).transform(&shift), noise }
}

/// One polygon of a figure's rings and of the outlines of its strokes.
fn outlined(Figure { mut rings, strokes, width, cap, join, .. }: Figure) -> Result<Region> {
    let style = Style::default().with_cap(cap.parse().unwrap_or(Cap::Flat));
    // OpenSCAD cuts a bevel off at half the width from the corner.
    let style = match join {
        "round" => style,
        _ => style.with_join(Join::Mitre).with_mitre_limit(if join == "bevel" { 1.0 } else { MITRE_LIMIT }),
    };
    for stroke in strokes.chunks(1) {
        let outline = plane::offset(
            plane::Figure::default().with_paths(stroke),
            width / 2.0,
            &style,
            &Default::default(),
        )?;
        outline.rings().for_each(|ring| rings.push_hole(ring.iter().copied()));
    }
    Ok(rings)
}
