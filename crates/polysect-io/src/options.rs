use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::companions::Folder;
use crate::{Crs, Format, Frame};

/// How a file is read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of a file that is opened by its path, whatever its extension says.
    pub format: Option<Format>,
    /// Its coordinate system, whatever the file says. Nothing is reprojected.
    pub crs: Option<Crs>,
    /// Where the bytes came from. A shapefile's other parts are found beside it, and files that it refers
    /// to in or below its folder. Without a path, it may refer to none.
    pub path: Option<PathBuf>,
    /// Whether a 2D file gives a [`Layer`](polysect_layers::Layer), instead of one region of all its polygons.
    pub as_layer: bool,
    /// Whether a 2D file keeps its Z and M values, and so gives a layer. Results then have them too.
    pub keep_z: bool,
    /// How far an edge may stray from the curve of an SVG or DXF drawing that it stands for, in the
    /// drawing's units. Unless it is positive, it is 1/10,000 of each curve's size.
    pub accuracy: Option<f64>,
    /// Which layer is read from a GeoPackage or an archive that has several. Of a drawing, several may be
    /// named with commas between them, and without any all that are shown are read.
    pub layer: Option<String>,
    /// Further folders, in or below which the files that it refers to may lie.
    pub libraries: Vec<PathBuf>,
    /// The names and bytes of files that it refers to, for where there are no folders. They may be a model's fonts too.
    pub attached: Vec<(String, Arc<[u8]>)>,
    /// Files of fonts for a model's text, beside those of the system.
    pub fonts: Vec<PathBuf>,
    /// Whether the open meshes in a model are repaired, instead of refused.
    pub repair: bool,
}

impl ReadOptions {
    polysect_geometry::setters! {
        with_as_layer, as_layer: bool;
        with_accuracy, accuracy: impl Into<Option<f64>>;
        with_keep_z, keep_z: bool;
        with_repair, repair: bool;
    }

    /// Sets the path.
    #[must_use]
    pub fn with_path(mut self, path: impl Into<PathBuf>) -> Self {
        self.path = Some(path.into());
        self
    }

    /// Sets which layer is read.
    #[must_use]
    pub fn with_layer(mut self, layer: impl Into<String>) -> Self {
        self.layer = Some(layer.into());
        self
    }

    pub(crate) fn folder(&self) -> Folder<'_> {
        let parent = |path| Path::parent(path).filter(|folder| !folder.as_os_str().is_empty());
        let path = self.path.as_deref().map(|path| parent(path).unwrap_or(Path::new(".")));
        Folder { path, libraries: &self.libraries, attached: &self.attached }
    }

    pub(crate) fn gives_layer(&self) -> bool {
        self.as_layer || self.keep_z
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
    /// Whether DXF and SVG have arcs where vertices follow a circle.
    pub arcs: bool,
    /// How far such an arc may stray from the edges that it replaces. Without it, vertices must be within
    /// 1/10,000 of the radius and edges within 1/1,000, as those of curves and of round joins are.
    pub accuracy: Option<f64>,
    /// Where the file is going.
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
        with_arcs, arcs: bool;
        with_accuracy, accuracy: impl Into<Option<f64>>;
    }

    pub(crate) fn layer_name(&self) -> &str {
        let of_file = || self.path.as_deref()?.file_stem()?.to_str();
        self.layer.as_deref().or_else(of_file).filter(|name| !name.is_empty()).unwrap_or("layer")
    }
}
