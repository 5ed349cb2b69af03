use std::path::{Path, PathBuf};

use crate::Frame;

/// How a file is read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The file may include others, or name material libraries, from in or below this folder. Without
    /// it, it may use none.
    pub folder: Option<PathBuf>,
    /// Where the file is. A shapefile's other parts are found beside it.
    pub path: Option<PathBuf>,
    /// Whether a 2D file gives a [`Layer`](crate::Layer), instead of one region of all its polygons.
    pub as_layer: bool,
    /// Whether a 3D file whose faces have groups or colours gives a scene that holds them, instead of
    /// a mesh. UNIGRAFIX always does.
    pub as_scene: bool,
    /// How far an edge may stray from the curve of an SVG drawing that it stands for, in the drawing's
    /// units. Unless it is positive, it is 1/10,000 of each curve's size.
    pub accuracy: Option<f64>,
    /// Whether each corner of an STL file stays a vertex of its own, for the caller to weld.
    pub unwelded: bool,
}

impl Options {
    /// Sets the folder.
    #[must_use]
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.folder = Some(folder.into());
        self
    }

    /// Sets the path, and its folder.
    #[must_use]
    pub fn with_path(mut self, path: impl Into<PathBuf>) -> Self {
        let folder = self.path.insert(path.into()).parent().filter(|folder| !folder.as_os_str().is_empty());
        self.folder = Some(folder.unwrap_or(Path::new(".")).to_owned());
        self
    }

    /// Sets whether a 2D file gives a layer.
    #[must_use]
    pub fn with_as_layer(mut self, as_layer: bool) -> Self {
        self.as_layer = as_layer;
        self
    }

    /// Sets whether a 3D file with groups or colours gives a scene.
    #[must_use]
    pub fn with_as_scene(mut self, as_scene: bool) -> Self {
        self.as_scene = as_scene;
        self
    }

    /// Sets the accuracy of curves.
    #[must_use]
    pub fn with_accuracy(mut self, accuracy: impl Into<Option<f64>>) -> Self {
        self.accuracy = accuracy.into();
        self
    }
}

/// How a file is written.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// What the coordinates refer to, for the formats that can say so.
    pub frame: Frame,
    /// The name by which an OBJ file refers to the file of its materials.
    pub material_library: Option<String>,
}

impl WriteOptions {
    /// Sets the frame.
    #[must_use]
    pub fn with_frame(mut self, frame: Frame) -> Self {
        self.frame = frame;
        self
    }

    /// Sets the name of the material library.
    #[must_use]
    pub fn with_material_library(mut self, name: impl Into<String>) -> Self {
        self.material_library = Some(name.into());
        self
    }
}
