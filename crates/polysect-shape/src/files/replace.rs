//! Writes files so that a failure or an interruption leaves the old ones whole, and nothing else behind.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, NamedTempFile, TempPath};

use crate::error::{Error, ErrorKind, Result};

/// Large enough that system calls are no share of the time.
const BUFFER: usize = 1 << 16;
/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;
const PREFIX: &str = ".polysect-";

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
    let mut drafts = Drafts::default();
    drafts.write(path, content)?;
    drafts.commit()
}

/// Files that are written, but replace the old ones only when all are. Dropping them changes nothing.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// let (path, mut drafts) = (folder.path().join("volume.txt"), polysect_shape::Drafts::default());
/// drafts.write(&path, |writer| Ok(writeln!(writer, "24")?))?;
/// assert!(!path.exists());
/// drafts.commit()?;
/// assert!(path.exists());
/// # Ok::<(), polysect_shape::Error>(())
/// ```
#[derive(Default)]
pub struct Drafts {
    changes: Vec<Change>,
    files: Vec<(PathBuf, Draft)>,
    stale: Vec<PathBuf>,
}

/// It is made to a file in place, wholly or not at all.
type Change = Box<dyn FnOnce() -> Result<()> + Send>;

impl Drafts {
    /// Adds a file. A pipe, a device or an open stream such as `/dev/stdout` is written at once.
    pub fn write(&mut self, path: &Path, content: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let fill = |file: &File| {
            let mut writer = BufWriter::with_capacity(BUFFER, file);
            content(&mut writer)?;
            Ok(writer.flush()?)
        };
        let outcome = destination(path).map_err(Error::from).and_then(|found| match found {
            Destination::Stream(stream) => fill(&stream),
            Destination::File(target) => {
                let draft = Draft::beside(&target)?;
                fill(draft.file()).map(|()| self.files.push((target, draft)))
            }
        });
        match outcome {
            // A reader that has seen enough is no error.
            Err(error) if error.kind() == ErrorKind::Io(io::ErrorKind::BrokenPipe) => Ok(()),
            _ => outcome.map_err(|error| failure(path, error)),
        }
    }

    /// Adds a change to a database, which other programs may have open, and which so must not be replaced.
    pub(super) fn change(
        &mut self,
        path: &Path,
        change: impl FnOnce(&Path) -> Result<()> + Send + 'static,
    ) -> Result<()> {
        require_writable(path).map_err(|error| failure(path, error))?;
        let path = path.to_owned();
        self.changes.push(Box::new(move || change(&path).map_err(|error| failure(&path, error))));
        Ok(())
    }

    /// Adds a file that goes when the others come, if it is there.
    pub(super) fn remove(&mut self, path: PathBuf) {
        self.stale.push(path);
    }

    /// Puts all files in their places.
    pub fn commit(self) -> Result<()> {
        // These come first, since they may fail where renaming does not.
        self.changes.into_iter().try_for_each(|change| change())?;
        let name = |(target, draft): (PathBuf, Draft)| {
            Ok((draft.into_path(&target).map_err(|error| failure(&target, error))?, target))
        };
        let named = self.files.into_iter().map(name).collect::<Result<Vec<_>>>()?;
        let rename = |(draft, target): (TempPath, PathBuf)| {
            draft.persist(&target).map_err(|refusal| failure(&target, refusal.error))
        };
        named.into_iter().try_for_each(rename)?;
        let mut stale = self.stale.iter().filter(|path| path.is_file());
        stale.try_for_each(|path| fs::remove_file(path).map_err(|error| failure(path, error)))
    }
}

fn failure(path: &Path, error: impl Into<Error>) -> Error {
    error.into().about(format_args!("cannot write {}", path.display()))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

enum Destination {
    Stream(File),
    /// It is no symbolic link, and may not exist.
    File(PathBuf),
}

/// Whether a path names a file that can be replaced, or made.
pub(super) fn is_replaceable(path: &Path) -> bool {
    let end = followed(path);
    !is_descriptor(&end) && fs::metadata(end).ok().is_none_or(|old| old.is_file())
}

/// A symbolic link is written through, and not over.
fn followed(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| {
        fs::read_link(path).ok().filter(|_| !is_descriptor(path)).map(|to| folder_of(path).join(to))
    };
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// Whether it stands for a file that a process has open, as `/dev/fd/1` does.
fn is_descriptor(path: &Path) -> bool {
    let is_system = |folder: &Path| folder.starts_with("/proc") || folder.starts_with("/dev");
    folder_of(path).canonicalize().is_ok_and(|folder| folder.ends_with("fd") && is_system(&folder))
}

/// Renaming asks only the folder's permissions, but whoever protects a file means it to stay.
fn require_writable(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(old) if old.permissions().readonly() => {
            Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"))
        }
        // Opening and closing the file would release the locks that this process has on it.
        #[cfg(target_os = "linux")]
        Ok(_) => Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?),
        _ => Ok(()),
    }
}

fn destination(path: &Path) -> io::Result<Destination> {
    let end = followed(path);
    if is_replaceable(&end) {
        require_writable(&end)?;
        return Ok(Destination::File(end));
    }
    // Opened anew, these would not share their position with the shell's other commands.
    #[cfg(unix)]
    if is_descriptor(&end) && folder_of(&end).canonicalize().ok() == fs::canonicalize("/dev/fd").ok() {
        use std::os::fd::AsFd;
        match end.file_name().and_then(|name| name.to_str()) {
            Some("1") => return Ok(Destination::Stream(io::stdout().as_fd().try_clone_to_owned()?.into())),
            Some("2") => return Ok(Destination::Stream(io::stderr().as_fd().try_clone_to_owned()?.into())),
            _ => {}
        }
    }
    File::options().append(true).open(end).map(Destination::Stream)
}

#[derive(Debug)]
enum Draft {
    /// It is in no folder yet, so the system removes it however the process ends.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(NamedTempFile),
}

impl Draft {
    /// It has the permissions of the `target` from the start or, without one, those of any new file.
    fn beside(target: &Path) -> io::Result<Self> {
        let (old, folder) = (fs::metadata(target).ok(), folder_of(target));
        let mut options = File::options();
        options.write(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if old.is_some() { 0o600 } else { 0o666 });
        let named = || {
            let create = |path: &Path| options.clone().create_new(true).open(path);
            Builder::new().prefix(PREFIX).make_in(folder, create).map(Self::Named)
        };
        let draft = Self::unnamed(folder, options.clone()).map_or_else(named, Ok)?;
        if let Some(old) = old {
            draft.file().set_permissions(old.permissions())?;
        }
        Ok(draft)
    }

    /// Not every file system has such files, and they get their name by way of `/proc`.
    #[cfg(target_os = "linux")]
    fn unnamed(folder: &Path, mut options: fs::OpenOptions) -> Option<Self> {
        use std::os::unix::fs::OpenOptionsExt;
        let file = options.custom_flags(rustix::fs::OFlags::TMPFILE.bits() as i32).open(folder).ok()?;
        link_to(&file).exists().then_some(Self::Unnamed(file))
    }

    #[cfg(not(target_os = "linux"))]
    fn unnamed(_: &Path, _: fs::OpenOptions) -> Option<Self> {
        None
    }

    fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    #[cfg_attr(not(target_os = "linux"), allow(unused_variables, reason = "only Linux has unnamed files"))]
    fn into_path(self, target: &Path) -> io::Result<TempPath> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => {
                use rustix::fs::{AtFlags, CWD, linkat};
                let link = |path: &Path| Ok(linkat(CWD, link_to(&file), CWD, path, AtFlags::SYMLINK_FOLLOW)?);
                Ok(Builder::new().prefix(PREFIX).make_in(folder_of(target), link)?.into_temp_path())
            }
            Self::Named(file) => Ok(file.into_temp_path()),
        }
    }
}

#[cfg(target_os = "linux")]
fn link_to(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file)).into()
}
