//! Where the readers of 2D formats put what they find.

use polysect_topology::Region;

use crate::text::counted;
use crate::{Contents, Crs, Feature, Frame, Layer, Shape, Value};

/// How deep the collections, elements or objects of any format may nest.
pub(crate) const DEPTH_LIMIT: usize = 128;

/// Makes one region of all polygons, or else a layer.
#[derive(Default)]
pub(crate) struct Collector {
    /// Of the current feature, or without a layer of all.
    pub region: Region,
    paths: Vec<Vec<[f64; 2]>>,
    layer: Option<Layer>,
    pub frame: Frame,
    pub notes: Vec<String>,
    /// Whether any point has a height or a measure.
    pub has_more_axes: bool,
    /// How many features have no geometry.
    pub nulls: usize,
    skipped: usize,
    unclosed: usize,
}

impl Collector {
    pub fn new(as_layer: bool) -> Self {
        Self { layer: as_layer.then(Layer::default), ..Self::default() }
    }

    pub fn is_layer(&self) -> bool {
        self.layer.is_some()
    }

    /// The first ring of a polygon is at position 0.
    pub fn add_ring(&mut self, position: usize, ring: &[[f64; 2]]) {
        self.unclosed += usize::from(ring.first() != ring.last());
        let points = ring.iter().copied();
        if position == 0 { self.region.push_polygon(points) } else { self.region.push_hole(points) }
    }

    /// One geometry of lines.
    pub fn add_paths<'a>(&mut self, paths: impl Iterator<Item = &'a [[f64; 2]]>) {
        if self.is_layer() { self.paths.extend(paths.map(Vec::from)) } else { self.skip() }
    }

    pub fn skip(&mut self) {
        self.skipped += 1;
    }

    /// Fails, with the cause, if the file has named another system before.
    pub fn set_crs(&mut self, crs: Crs) -> Result<(), String> {
        match self.frame.crs.get_or_insert_with(|| crs.clone()) {
            known if *known == crs => Ok(()),
            known => Err(format!("the coordinate system changes from {known} to {crs}")),
        }
    }

    pub fn end_feature(&mut self, attributes: Vec<(String, Value)>) {
        if let Some(layer) = &mut self.layer {
            let (region, paths) = (std::mem::take(&mut self.region), std::mem::take(&mut self.paths));
            layer.features.push(Feature { region, paths, attributes });
        }
    }

    /// A whole feature, whose rings are closed.
    pub fn add_feature(&mut self, feature: Feature) {
        match &mut self.layer {
            Some(layer) => layer.features.push(feature),
            None => {
                self.region.append(&feature.region);
                self.skipped += usize::from(!feature.paths.is_empty());
            }
        }
    }

    pub fn finish(self) -> Contents {
        let what = match (self.is_layer(), self.skipped) {
            (false, 1) => "geometry that is no polygon",
            (false, _) => "geometries that are no polygons",
            (true, 1) => "geometry of points",
            (true, _) => "geometries of points",
        };
        let found = [
            (self.skipped > 0).then(|| format!("skipped {} {what}", self.skipped)),
            (self.nulls > 0)
                .then(|| format!("skipped {} without a geometry", counted(self.nulls, "feature"))),
            (self.unclosed > 0).then(|| format!("closed {}", counted(self.unclosed, "open ring"))),
            self.has_more_axes.then(|| "skipped the Z and M values".to_owned()),
        ];
        Contents {
            shape: self.layer.map_or(Shape::Region(self.region), Shape::Layer),
            frame: self.frame,
            notes: self.notes.into_iter().chain(found.into_iter().flatten()).collect(),
        }
    }
}
