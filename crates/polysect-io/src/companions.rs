//! The other files that a file refers to.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

/// The path and bytes of a file in or below `folder`. A file from a stranger must not reach further.
pub(crate) fn read_below(folder: Option<&Path>, name: &str) -> io::Result<(PathBuf, Vec<u8>)> {
    let folder = folder.ok_or_else(|| io::Error::other("this text has no folder"))?.canonicalize()?;
    let path = folder.join(name).canonicalize()?;
    if !path.starts_with(&folder) || !path.is_file() {
        return Err(io::Error::other("it must be a file in or below the including file's folder"));
    }
    fs::read(&path).map(|bytes| (path, bytes))
}

/// The bytes of the file whose name differs only in its extension, if there is one.
pub(crate) fn read_sibling(path: Option<&Path>, extension: &str) -> io::Result<Option<Vec<u8>>> {
    let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
    let found = spellings.iter().filter_map(|it| Some(path?.with_extension(it))).find(|path| path.is_file());
    found.map(fs::read).transpose()
}
