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
    /// How far an edge may stray from the curve of an SVG or DXF drawing that it stands for, in the
    /// drawing's units. Unless it is positive, it is 1/10,000 of each curve's size.
    pub accuracy: Option<f64>,
    /// Whether each corner of an STL file stays a vertex of its own, for the caller to weld.
    pub unwelded: bool,
    /// Which layer is read from a GeoPackage or an archive that has several. Of a drawing, several may be
    /// named with commas between them, and without any all that are shown are read.
    pub layer: Option<String>,
    /// Whether the closed outlines of a drawing for a cutter become polygons also in a
    /// [`Layer`](crate::Layer), where they are otherwise lines. In one region they always do.
    pub fill_outlines: bool,
    /// Whether the features of a layer keep their Z and M values.
    pub keep_z: bool,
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

    polysect_geometry::setters! {
        with_as_layer, as_layer: bool;
        with_as_scene, as_scene: bool;
        with_accuracy, accuracy: impl Into<Option<f64>>;
        with_fill_outlines, fill_outlines: bool;
        with_keep_z, keep_z: bool;
    }

    /// Sets which layer is read.
    #[must_use]
    pub fn with_layer(mut self, layer: impl Into<String>) -> Self {
        self.layer = Some(layer.into());
        self
    }

    pub(crate) fn wants_outlines_filled(&self) -> bool {
        self.fill_outlines || !self.as_layer
    }

    pub(crate) fn layer_names(&self) -> impl Iterator<Item = &str> {
        self.layer.iter().flat_map(|list| list.split(',')).map(str::trim)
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
    /// Whether SVG has thin red outlines without fill, at true size, as laser cutters want. Where the
    /// frame has no unit, it is the millimetre.
    pub hairline: bool,
    /// Where the file is going. If a GeoPackage is there, its other layers are written too.
    pub path: Option<PathBuf>,
    /// The name of the layer, for the formats that have one. The default is that of the file.
    pub layer: Option<String>,
    /// The translation of the nodes of a GLB file. The coordinates that are given are relative to it.
    pub translation: [f64; 3],
}

impl WriteOptions {
    polysect_geometry::setters! {
        with_frame, frame: Frame;
        with_hairline, hairline: bool;
    }

    pub(crate) fn layer_name(&self) -> &str {
        let of_file = || self.path.as_deref()?.file_stem()?.to_str();
        self.layer.as_deref().or_else(of_file).filter(|name| !name.is_empty()).unwrap_or("layer")
    }

    /// Sets the name of the material library.
    #[must_use]
    pub fn with_material_library(mut self, name: impl Into<String>) -> Self {
        self.material_library = Some(name.into());
        self
    }
}
