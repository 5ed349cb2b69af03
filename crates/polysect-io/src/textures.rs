//! The images that OBJ and PLY keep in files beside them.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use polysect_scene::{Colour, Image, Role, Scene, Texture};
use polysect_spatial::mix;

use crate::Format;
use crate::companions::Folder;
use crate::text::quoted;

/// Reads each file once.
pub(crate) struct Images<'a> {
    folder: Folder<'a>,
    known: HashMap<PathBuf, Option<Arc<Image>>>,
}

impl<'a> Images<'a> {
    pub fn new(folder: Folder<'a>) -> Self {
        Self { folder, known: HashMap::new() }
    }

    /// One that cannot be read costs only a note. Exporters often write a path on their own machine, so the
    /// bare name is tried too.
    pub fn get(&mut self, name: &str, notes: &mut Vec<String>) -> Option<Arc<Image>> {
        let name = name.trim_matches('"').replace('\\', "/");
        let path = self
            .folder
            .path
            .and_then(|folder| folder.join(&name).canonicalize().ok())
            .unwrap_or_else(|| name.clone().into());
        let read = || {
            let bare = name.rsplit('/').next().unwrap_or_default();
            let found = self.folder.read(&name).or_else(|error| self.folder.read(bare).or(Err(error)));
            let found = found
                .inspect_err(|error| notes.push(format!("skipped the texture {}: {error}", quoted(&name))));
            Some(Arc::new(Image::new(found.ok()?.1, &name)))
        };
        self.known.entry(path).or_insert_with(read).clone()
    }
}

/// It follows from the content, so that a file of the user's is not replaced by another picture.
pub(crate) fn file_name(image: &Image) -> String {
    let word = |bytes: &[u8]| bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let hash = image.bytes.chunks(8).fold(image.bytes.len() as u64, |hash, bytes| mix(hash ^ word(bytes)));
    format!("texture-{hash:016x}.{}", image.extension)
}

pub(crate) fn of_colour(colour: &Colour) -> &[Texture] {
    colour.material.as_ref().map_or(&[], |material| &material.textures)
}

/// PLY has at most one texture, for all faces.
pub(crate) fn only_image(colours: &[Colour]) -> Option<&Image> {
    let mut images =
        colours.iter().flat_map(of_colour).filter(|it| it.role == Role::Colour).map(|it| &*it.image);
    images.next().filter(|&first| images.all(|other| other == first))
}

/// The files that a scene refers to when it is written in a format, by name. They belong in the same folder.
pub fn texture_files(scene: &Scene, format: Format) -> Vec<(String, &[u8])> {
    let images = match format {
        Format::Obj => {
            let all = scene.colours.iter().flat_map(of_colour);
            all.filter(|it| it.role != Role::MetallicRoughness).map(|it| &*it.image).collect()
        }
        Format::Ply => Vec::from_iter(only_image(&scene.colours)),
        _ => Vec::new(),
    };
    let mut files =
        Vec::from_iter(images.into_iter().map(|image| (file_name(image), image.bytes.as_slice())));
    files.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    files.dedup_by(|a, b| a.0 == b.0);
    files
}
