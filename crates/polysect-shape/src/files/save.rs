//! From a shape to a file, and its library of materials.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use polysect_geometry::Operation;
use polysect_io::{Format, MATERIALS_HEADING, ReadOptions, WriteOptions};

use super::read::format_of;
use super::replace::{Drafts, is_replaceable, replace_file};
use crate::error::{Error, Result};
use crate::operations::boolean;
use crate::options::{Options, Target};
use crate::outcome::Outcome;
use crate::shape::Shape;

impl Shape {
    /// [Writes](Self::write) a file, in the format of the target or else of its extension. A failure
    /// leaves the old file whole. The colours of an OBJ file go into a library beside it. A GeoPackage
    /// keeps its other layers, and the parts of a shapefile are replaced together.
    ///
    /// ```
    /// use polysect_shape::{Options, ReadOptions, Shape};
    /// use polysect_geometry::Mesh;
    ///
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("cube.3mf");
    /// Shape::from(Mesh::cuboid([0.0; 3], [2.0; 3])).save(&path, &Options::default())?;
    /// assert_eq!(Shape::open(&path, &ReadOptions::default())?.value.measure()?, Some(8.0));
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>, options: &Options) -> Result<Outcome<()>> {
        let mut drafts = Drafts::default();
        let outcome = self.draft(path.as_ref(), options, &mut drafts)?;
        drafts.commit().map(|()| outcome)
    }

    /// The same, but the files replace the old ones only together with the other `drafts`.
    pub fn draft(&self, path: &Path, options: &Options, drafts: &mut Drafts) -> Result<Outcome<()>> {
        let format = format_for(path, options)?;
        let mut report = Outcome::default();
        let (fit, mut options) = self.fit_for(format, options)?.after(&mut report);
        let materials = match fit.scene() {
            Some(scene) if format == Format::Obj && !scene.colours.is_empty() => {
                library_beside(path)?.map(|library| (scene, library))
            }
            _ => None,
        };
        let name = materials.as_ref().and_then(|(_, library)| library.file_name());
        options.material_library = name.map(|name| name.to_string_lossy().into_owned());
        options.path = is_replaceable(path).then(|| path.to_owned());
        let geometry = fit.geometry()?;
        if format == Format::Shapefile && options.path.is_some() {
            draft_parts(path, polysect_io::write_shapefile(geometry, &options)?, drafts)?;
            return Ok(report);
        }
        if format == Format::GeoPackage && options.path.is_some() {
            drafts.change(path, move |path| add_layer(&fit, path, &options))?;
            return Ok(report);
        }
        drafts.write(path, |writer| fit.encode(format, &options, writer))?;
        let beside = fit.scene().filter(|_| options.path.is_some());
        for (name, bytes) in beside.into_iter().flat_map(|scene| polysect_io::texture_files(scene, format)) {
            draft_texture(&path.with_file_name(name), bytes, drafts)?;
        }
        if let Some((scene, library)) = materials {
            drafts.write(&library, |mut writer| Ok(polysect_io::write_materials(scene, &mut writer)?))?;
        }
        Ok(report)
    }
}

/// What `polysect OPERATION INPUT... -o OUTPUT` does. It gives the result too, and the notes of all steps.
///
/// ```
/// use polysect_shape::{Options, boolean_of_files};
/// use polysect_geometry::Operation;
///
/// # let folder = tempfile::tempdir()?;
/// # let [block, drill, part] = ["block.obj", "drill.3mf", "part.stl"].map(|name| folder.path().join(name));
/// # let cuboid = |low, high| polysect_shape::Shape::from(polysect_geometry::Mesh::cuboid(low, high));
/// # cuboid([0.0; 3], [3.0; 3]).save(&block, &Options::default())?;
/// # cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]).save(&drill, &Options::default())?;
/// let done = boolean_of_files(Operation::Difference, [block, drill], part, &Options::default())?;
/// assert_eq!(done.value.measure()?, Some(24.0));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn boolean_of_files(
    operation: Operation,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
    output: impl AsRef<Path>,
    options: &Options,
) -> Result<Outcome> {
    let options = options.clone().with_target(Target::Format(format_for(output.as_ref(), options)?));
    let mut report = Outcome::<()>::default();
    let open =
        |path| Ok(Shape::open(path, &ReadOptions::default().with_repair(options.repair))?.after(&mut report));
    let operands = inputs.into_iter().map(open).collect::<Result<Vec<_>>>()?;
    let mut done = report.then(boolean(operation, &operands, &options)?);
    done.value.save(output, &options)?.after(&mut done);
    Ok(done)
}

/// A file that is no database is replaced, as any output is.
fn add_layer(shape: &Shape, path: &Path, options: &WriteOptions) -> Result<()> {
    let geometry = shape.geometry()?;
    if polysect_io::add_to_geopackage(geometry, path, options)? {
        return Ok(());
    }
    replace_file(path, |mut writer| {
        Ok(polysect_io::write(geometry, Format::GeoPackage, options, &mut writer)?)
    })
}

/// The files of an old shapefile that would be wrong for a new one: its system, and its indexes.
const STALE_PARTS: [&str; 7] = ["prj", "qpj", "cpg", "qix", "sbn", "sbx", "fix"];

fn draft_parts(path: &Path, parts: Vec<(&str, Vec<u8>)>, drafts: &mut Drafts) -> Result<()> {
    let is_upper = path.extension().is_some_and(|extension| extension == "SHP");
    let spellings = |extension: &str| {
        let mut both =
            [extension.to_owned(), extension.to_ascii_uppercase()].map(|it| path.with_extension(it));
        both.rotate_left(usize::from(is_upper));
        both
    };
    for extension in STALE_PARTS.into_iter().filter(|stale| parts.iter().all(|part| part.0 != *stale)) {
        spellings(extension).into_iter().for_each(|stale| drafts.remove(stale));
    }
    parts.iter().try_for_each(|(extension, bytes)| {
        let [usual, other] = spellings(extension);
        let target = if *extension == "shp" {
            path
        } else if other.exists() && !usual.exists() {
            &other
        } else {
            &usual
        };
        drafts.write(target, |writer| Ok(writer.write_all(bytes)?))
    })
}

/// The user has not named that file, so one that they have painted on is not replaced.
fn draft_texture(path: &Path, bytes: &[u8], drafts: &mut Drafts) -> Result<()> {
    match fs::read(path) {
        Ok(old) if old == bytes => Ok(()),
        Ok(_) => {
            let message = format!("a texture would replace {}", path.display());
            Err(Error::from(io::Error::new(ErrorKind::AlreadyExists, message))
                .advise("choose another folder"))
        }
        Err(_) => drafts.write(path, |writer| Ok(writer.write_all(bytes)?)),
    }
}

fn format_for(path: &Path, options: &Options) -> Result<Format> {
    if let Target::Format(format) = options.target { Ok(format) } else { format_of(path) }
}

/// Where an OBJ file's materials go. The user has not named that file, so only one of ours is replaced.
fn library_beside(path: &Path) -> Result<Option<PathBuf>> {
    if !is_replaceable(path) {
        return Ok(None);
    }
    let is_free = |library: &&PathBuf| match fs::read(library) {
        Ok(text) => text.starts_with(MATERIALS_HEADING.as_bytes()),
        Err(error) => error.kind() == ErrorKind::NotFound,
    };
    let names = ["mtl", "polysect.mtl"].map(|extension| path.with_extension(extension));
    let free = names.iter().filter(|library| *library != path).find(is_free).ok_or_else(|| {
        let message = format!("the materials would replace {} or {}", names[0].display(), names[1].display());
        Error::from(io::Error::new(ErrorKind::AlreadyExists, message)).advise("choose another output")
    })?;
    Ok(Some(free.clone()))
}
