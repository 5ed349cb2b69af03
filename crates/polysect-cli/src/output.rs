//! Writes outputs so that a failure leaves the old file whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use polysect::io::{Format, Frame, MATERIALS_HEADING, Shape, WriteOptions};

use crate::files::is_standard;
use crate::report;

pub(crate) fn refuse_terminal(path: Option<&Path>, format: Format) -> Result<()> {
    ensure!(
        !(path.is_none_or(is_standard) && format.is_binary() && io::stdout().is_terminal()),
        "{format} is binary, and standard output is a terminal\n  name a file with -o, or a text format with --to"
    );
    Ok(())
}

/// For a shape whose coordinates refer to nothing.
pub(crate) fn write_shape(path: Option<&Path>, shape: &Shape, format: Format) -> Result<()> {
    write_framed(path, shape, format, &Frame::default())
}

pub(crate) fn write_framed(path: Option<&Path>, shape: &Shape, format: Format, frame: &Frame) -> Result<()> {
    refuse_terminal(path, format)?;
    let materials = match (shape, path) {
        (Shape::Scene(scene), Some(path)) if format == Format::Obj && !scene.colours.is_empty() => {
            library_beside(path)?.map(|library| (scene, library))
        }
        _ => None,
    };
    let mut options = WriteOptions::default().with_frame(frame.clone());
    options.material_library =
        materials.as_ref().and_then(|(_, library)| Some(library.file_name()?.to_string_lossy().into_owned()));
    let plain = |error| match error {
        polysect::io::Error::Io(error) => error,
        other => io::Error::other(other),
    };
    write(path, |mut writer| {
        polysect::io::write_with(shape, format, &options, &mut writer).map_err(plain)?;
        // Between the writing and the renaming of the shape, so that a failure leaves both old files.
        writer.flush()?;
        materials.map_or(Ok(()), |(scene, library)| {
            write(Some(&library), |mut writer| {
                polysect::io::write_materials(scene, &mut writer).map_err(plain)
            })
            .map_err(io::Error::other)
        })
    })
}

/// Where an OBJ file's materials go. The user has not named that file, so only one of ours is replaced.
fn library_beside(path: &Path) -> Result<Option<PathBuf>> {
    if is_standard(path) || fs::metadata(path).is_ok_and(|old| !old.is_file()) {
        return Ok(None);
    }
    let is_free = |library: &PathBuf| match fs::read(library) {
        Ok(text) => text.starts_with(MATERIALS_HEADING.as_bytes()),
        Err(error) => error.kind() == ErrorKind::NotFound,
    };
    let names = ["mtl", "polysect.mtl"].map(|extension| path.with_extension(extension));
    let taken = anyhow!(
        "the materials would replace {} or {}\n  choose another output",
        names[0].display(),
        names[1].display()
    );
    names.into_iter().find(|library| library != path && is_free(library)).map(Some).ok_or(taken)
}

/// Writes to a file, or without one to standard output.
pub(crate) fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let buffered = |target: &mut dyn Write| {
        let mut writer = BufWriter::with_capacity(1 << 16, target);
        content(&mut writer).and_then(|()| writer.flush())
    };
    match path.filter(|path| !is_standard(path)) {
        Some(path) => replace(path, buffered).with_context(|| format!("cannot write {}", path.display())),
        None => {
            report::finish();
            unless_closed(buffered(&mut io::stdout().lock())).context("cannot write to standard output")
        }
    }
}

/// A reader that has seen enough is no error.
fn unless_closed(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a device cannot be replaced.
        return unless_closed(content(&mut File::create(path)?));
    }
    // Write through a symbolic link, not over it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    // Opened by hand so that it gets a new file's usual permissions.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().prefix(".polysect-").make_in(folder_of(&path), create)?;
    content(file.as_file_mut())?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.persist(path)?;
    Ok(())
}
