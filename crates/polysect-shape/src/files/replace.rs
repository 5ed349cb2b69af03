//! Writes a file so that a failure leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};

/// Large enough that system calls are no share of the time.
const BUFFER: usize = 1 << 16;

/// Writes a file under another name, and then renames it. A pipe or a device is written directly.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("volume.txt");
/// polysect_shape::replace_file(&path, |writer| Ok(writeln!(writer, "24")?))?;
/// assert_eq!(std::fs::read_to_string(path)?, "24\n");
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn replace_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let buffered = |file: &mut File| {
        let mut writer = BufWriter::with_capacity(BUFFER, file);
        content(&mut writer)?;
        Ok(writer.flush()?)
    };
    match replace(path, buffered) {
        // A reader that has seen enough is no error.
        Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(()),
        outcome => outcome.map_err(|error| error.about(format_args!("cannot write {}", path.display()))),
    }
}

fn replace(path: &Path, content: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return content(&mut File::create(path)?);
    }
    // Write through a symbolic link, not over it.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand so that it gets a new file's usual permissions.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut draft = tempfile::Builder::new().prefix(".polysect-").make_in(folder, create)?;
    content(draft.as_file_mut())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(path).map(drop).map_err(|failure| Error::from(failure.error))
}
