//! From the bytes of a file to a shape.

use std::path::Path;
use std::sync::Arc;

use polysect_io::{Contents, Format, Geometry, ReadOptions};

use super::csg::carved;
use crate::error::{Error, ErrorKind, Result};
use crate::outcome::{Note, NoteKind, Outcome};
use crate::shape::{Origin, Shape};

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
        let advice = format!("run `openscad --render -o {} {source}`, and read that", model.display());
        return Err(Error::new(
            ErrorKind::Format,
            format!("{source}: OpenSCAD's source is not a format of shapes\n  {advice}"),
        ));
    }
    // Dask and Spark save a table as a folder of parts.
    let of_folder = || path.as_ref().is_dir().then_some(Format::GeoParquet);
    Format::from_path(&path).or_else(of_folder).ok_or_else(|| {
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
        let unreadable = |error| Error::from(error).about(format!("cannot read {name}"));
        if format == Format::Csg {
            return Self::new(
                &std::fs::read(path).map_err(unreadable)?,
                format,
                Some(name),
                Some(path),
                options,
            );
        }
        let contents = polysect_io::open(path, format, options).map_err(|error| match error {
            polysect_io::Error::Io(error) => unreadable(error),
            _ => Error::from(error).about(&name),
        })?;
        Ok(Self::of_contents(contents, format, Some(name)))
    }

    /// Decodes bytes. The `name` is for messages, and files that they refer to are found beside `path`.
    pub fn new(
        bytes: &[u8],
        format: Format,
        name: Option<String>,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Outcome<Self>> {
        let mut options = options.clone();
        options.path = path.map(Path::to_owned).or(options.path);
        let subject = name.as_deref().unwrap_or("the file");
        if format == Format::Csg {
            let (tree, notes) = super::csg::read(bytes, &options).map_err(|error| error.about(subject))?;
            return Ok(Self::noted(
                tree.into(),
                Origin { name, format: Some(format), ..Origin::default() },
                &notes,
            ));
        }
        let contents =
            polysect_io::read(bytes, format, &options).map_err(|error| Error::from(error).about(subject))?;
        Ok(Self::of_contents(contents, format, name))
    }

    fn of_contents(contents: Contents, format: Format, name: Option<String>) -> Outcome<Self> {
        let Contents { shape: geometry, differences, frame, notes, precision, drops_attributes, .. } =
            contents;
        let shape =
            if differences.is_empty() { Shape::from(geometry) } else { carved(geometry, differences).into() };
        Self::noted(
            shape.stored_as(precision),
            Origin { name, format: Some(format), frame, drops_attributes },
            &notes,
        )
    }

    fn noted(shape: Shape, origin: Origin, notes: &[String]) -> Outcome<Self> {
        let subject = origin.name.as_deref().unwrap_or("the file");
        let notes =
            notes.iter().map(|note| Note::new(NoteKind::Read, format!("{subject}: {note}"))).collect();
        Outcome::noted(Self { shape, origin }, notes)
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
