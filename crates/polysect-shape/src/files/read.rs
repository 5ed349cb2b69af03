//! From the bytes of a file to a shape.

use std::path::Path;
use std::sync::Arc;

use polysect_io::{Contents, Crs, Format, Frame, Shape as Geometry};

use crate::error::{Error, ErrorKind, Result};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::{Origin, Shape};

/// How a file is read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Its format, whatever its extension says.
    pub format: Option<Format>,
    /// Its coordinate system, whatever the file says. Nothing is reprojected.
    pub crs: Option<Crs>,
    /// How far the edges that stand for a curve may stray from it.
    pub accuracy: Option<f64>,
    /// Whether a 2D file gives its features, lines and attributes, instead of one region.
    pub as_layer: bool,
    /// Whether the closed outlines of a drawing for a cutter become polygons among those, and not lines.
    pub fill_outlines: bool,
    /// Whether a 2D file keeps its Z and M values, and so gives its features. Results then have them too.
    pub keep_z: bool,
    /// Which layer of a file that has several is read.
    pub layer: Option<String>,
}

/// The format that a path's extension names.
///
/// ```
/// use polysect_shape::{Format, format_of};
///
/// assert_eq!(format_of("part.STL"), Ok(Format::Stl));
/// assert!(format_of("notes.docx").is_err());
/// ```
pub fn format_of(path: impl AsRef<Path>) -> Result<Format> {
    if path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("scad")) {
        let (source, model) = (path.as_ref().display(), path.as_ref().with_extension("csg"));
        let advice = format!("run `openscad -o {} {source}`, and read that", model.display());
        return Err(Error::new(
            ErrorKind::Format,
            format!("{source}: OpenSCAD's source is not a format of shapes\n  {advice}"),
        ));
    }
    Format::from_path(&path).ok_or_else(|| {
        Error::new(ErrorKind::Format, "the extension names no known format").about(path.as_ref().display())
    })
}

/// A file as bare arrays. [`Shape::open`] is this and then [`into_shape`](Self::into_shape); a caller
/// takes the two steps apart to time them, or to read bytes from elsewhere.
///
/// ```
/// use polysect_shape::{Decoded, Format, ReadOptions};
///
/// let text = b"POLYGON ((0 0, 4 0, 0 3, 0 0))";
/// let plot = Decoded::new(text, Format::Wkt, None, None, &ReadOptions::default())?.value.into_shape();
/// assert_eq!(plot.measure()?, Some(6.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Debug)]
pub struct Decoded {
    shape: Shape,
    origin: Origin,
}

impl Decoded {
    /// Reads a file.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Outcome<Self>> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let format = options.format.map_or_else(|| format_of(path), Ok)?;
        let bytes =
            std::fs::read(path).map_err(|error| Error::from(error).about(format!("cannot read {name}")))?;
        Self::new(&bytes, format, Some(name), Some(path), options)
    }

    /// Decodes bytes. The `name` is for messages, and files that they refer to are found beside `path`.
    pub fn new(
        bytes: &[u8],
        format: Format,
        name: Option<String>,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Outcome<Self>> {
        let io = path.map(|path| polysect_io::Options::default().with_path(path)).unwrap_or_default();
        let mut io = io.with_accuracy(options.accuracy).with_as_layer(options.as_layer).with_as_scene(true);
        if options.keep_z {
            io = io.with_keep_z(true).with_as_layer(true);
        }
        (io.unwelded, io.fill_outlines, io.layer) =
            (true, options.fill_outlines || !options.as_layer, options.layer.clone());
        let subject = name.as_deref().unwrap_or("the file");
        let noted = |shape, frame, notes: Vec<String>| {
            let notes =
                notes.iter().map(|note| Note::new(NoteKind::Read, format!("{subject}: {note}"))).collect();
            Outcome::noted(
                Self { shape, origin: Origin { name: name.clone(), format: Some(format), frame } },
                notes,
            )
        };
        if format == Format::Csg {
            let (tree, notes) = super::csg::read(bytes, &io).map_err(|error| error.about(subject))?;
            return Ok(noted(tree.into(), Frame::default(), notes));
        }
        let Contents { shape: geometry, mut frame, notes, precision, .. } =
            polysect_io::read_with(bytes, format, &io).map_err(|error| Error::from(error).about(subject))?;
        frame.crs = options.crs.clone().or(frame.crs);
        Ok(noted(Shape::from(geometry).stored_as(precision), frame, notes))
    }

    /// The shape. STL has no indices, so here its corners with equal coordinates become one vertex.
    pub fn into_shape(self) -> Shape {
        let mut shape = match self.shape.given() {
            Some(Geometry::Mesh(soup)) if self.origin.format == Some(Format::Stl) => {
                self.shape.with_geometry(Geometry::Mesh(soup.welded()))
            }
            _ => self.shape,
        };
        shape.origin = Some(Arc::new(self.origin));
        shape
    }
}

impl Shape {
    /// Reads a file, with notes on what was skipped. The shape is named after it.
    ///
    /// [`Shape::save`] has an example.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Outcome> {
        Ok(Decoded::open(path, options)?.map(Decoded::into_shape))
    }
}
