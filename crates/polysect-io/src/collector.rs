//! Where the readers of 2D formats put what they find.

use polysect_topology::Region;

use crate::{Contents, Feature, Layer, Shape, Value};

/// Makes one region of all polygons, or else a layer.
#[derive(Default)]
pub(crate) struct Collector {
    /// Of the current feature, or without a layer of all.
    pub region: Region,
    paths: Vec<Vec<[f64; 2]>>,
    layer: Option<Layer>,
    skipped: usize,
}

impl Collector {
    pub fn new(as_layer: bool) -> Self {
        Self { layer: as_layer.then(Layer::default), ..Self::default() }
    }

    pub fn is_layer(&self) -> bool {
        self.layer.is_some()
    }

    /// One geometry of lines.
    pub fn add_paths<'a>(&mut self, paths: impl Iterator<Item = &'a [[f64; 2]]>) {
        if self.is_layer() { self.paths.extend(paths.map(Vec::from)) } else { self.skip() }
    }

    pub fn skip(&mut self) {
        self.skipped += 1;
    }

    pub fn end_feature(&mut self, attributes: Vec<(String, Value)>) {
        if let Some(layer) = &mut self.layer {
            let (region, paths) = (std::mem::take(&mut self.region), std::mem::take(&mut self.paths));
            layer.features.push(Feature { region, paths, attributes });
        }
    }

    pub fn finish(self) -> Contents {
        let what = match (self.is_layer(), self.skipped) {
            (false, 1) => "geometry that is no polygon",
            (false, _) => "geometries that are no polygons",
            (true, 1) => "geometry of points",
            (true, _) => "geometries of points",
        };
        let notes = Vec::from_iter((self.skipped > 0).then(|| format!("skipped {} {what}", self.skipped)));
        Contents { shape: self.layer.map_or(Shape::Region(self.region), Shape::Layer), notes }
    }
}
