//! The other files that a file refers to.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where they are looked for. A file from a stranger must not reach further.
#[derive(Clone, Copy)]
pub(crate) struct Folder<'a> {
    /// That of the file that refers to them, if it has one.
    pub path: Option<&'a Path>,
    pub libraries: &'a [PathBuf],
    pub attached: &'a [(String, Arc<[u8]>)],
}

impl Folder<'_> {
    /// The path and bytes of an attached file, or of one in or below the folder or a library.
    pub fn read(self, name: &str) -> io::Result<(PathBuf, Vec<u8>)> {
        let bare = name.rsplit(['/', '\\']).next().unwrap_or(name);
        if let Some((own, bytes)) = self.attached.iter().find(|(own, _)| own == name || own == bare) {
            return Ok((own.into(), bytes.to_vec()));
        }
        let folders = self.path.into_iter().chain(self.libraries.iter().map(PathBuf::as_path));
        let named = |folder: &Path| {
            folder
                .canonicalize()
                .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", folder.display())))
        };
        let folders = folders.map(named).collect::<io::Result<Vec<_>>>()?;
        let places = folders.iter().map(|folder| folder.join(name).canonicalize());
        let path = places
            .reduce(Result::or)
            .ok_or_else(|| io::Error::other("no such file came with this one"))??;
        if !folders.iter().any(|folder| path.starts_with(folder)) || !path.is_file() {
            return Err(io::Error::other("it must be a file in or below the including file's folder"));
        }
        fs::read(&path).map(|bytes| (path, bytes))
    }
}

/// The bytes of the file whose name differs only in its extension, if there is one.
pub(crate) fn read_sibling(
    path: Option<&Path>,
    folder: Folder,
    extension: &str,
) -> io::Result<Option<Vec<u8>>> {
    let fits =
        |name: &str| Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if let Some((_, bytes)) = folder.attached.iter().find(|(name, _)| fits(name)) {
        return Ok(Some(bytes.to_vec()));
    }
    let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
    let paths = spellings.iter().filter_map(|it| Some(path?.with_extension(it)));
    paths.into_iter().find(|path| path.is_file()).map(fs::read).transpose()
}
