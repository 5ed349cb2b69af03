//! Where the readers of 2D formats put what they find.

use crate::text::{counted, skipped};
use crate::{Column, Contents, Crs, Error, Feature, Frame, Geometry, Kind, Layer, ReadOptions, Value};

/// How deep the collections, elements or objects of any format may nest.
pub(crate) const DEPTH_LIMIT: usize = 128;

/// Z and M. NaN stands for one that is missing.
pub(crate) type Height = [f64; 2];
pub(crate) const NO_HEIGHT: Height = [f64::NAN; 2];

/// Makes one region of all polygons, or else a layer.
///
/// With each list of points goes one of their heights, which may be shorter.
#[derive(Default)]
pub(crate) struct Collector {
    /// The current one, or without a layer all polygons.
    feature: Feature,
    /// If they are kept, those of its polygons, its lines and its points.
    heights: Option<[Vec<Height>; 3]>,
    layer: Option<Layer>,
    pub frame: Frame,
    pub notes: Vec<String>,
    has_skipped_heights: bool,
    /// Whether the file has any, even if they are not read.
    pub has_attributes: bool,
    /// Whether the file says that its coordinate system is not known.
    pub denies_crs: bool,
    /// How many features have no geometry.
    pub nulls: usize,
    skipped: usize,
    unclosed: usize,
}

impl Collector {
    pub fn new(options: &ReadOptions) -> Self {
        let heights = options.keep_z.then(Default::default);
        Self { layer: options.gives_layer().then(Layer::default), heights, ..Self::default() }
    }

    pub fn is_layer(&self) -> bool {
        self.layer.is_some()
    }

    /// Which of a file's layers is read.
    pub fn choose_layer(&mut self, names: &[&str], options: &ReadOptions) -> Result<usize, Error> {
        let Some(wanted) = options.layer.as_deref() else {
            return match names {
                [] => Err(Error::in_table("there is no layer of features")),
                [_] => Ok(0),
                _ => Err(Error::SeveralLayers(names.iter().take(50).map(|&name| name.to_owned()).collect())),
            };
        };
        let alike = || names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
        match (names.iter().position(|&name| name == wanted).or_else(alike), names) {
            (Some(at), _) => Ok(at),
            // The name may be meant for another input.
            (None, [only]) => {
                self.notes.push(format!("has no layer {wanted:?}, so read its only one, {only:?}"));
                Ok(0)
            }
            _ => Err(Error::no_layer(wanted, names.iter().copied())),
        }
    }

    fn add_heights(&mut self, part: usize, count: usize, heights: &[Height]) {
        match &mut self.heights {
            Some(kept) => kept[part].extend(heights.iter().chain(std::iter::repeat(&NO_HEIGHT)).take(count)),
            None => self.has_skipped_heights |= !heights.is_empty(),
        }
    }

    /// The first ring of a polygon is at position 0.
    pub fn add_ring(&mut self, position: usize, ring: &[[f64; 2]], heights: &[Height]) {
        self.unclosed += usize::from(ring.first() != ring.last());
        let (region, points) = (&mut self.feature.region, ring.iter().copied());
        let start = region.coordinates().len();
        if position == 0 {
            region.push_polygon(points)
        } else {
            region.push_hole(points)
        }
        let count = region.coordinates().len() - start;
        self.add_heights(0, count, heights);
    }

    /// One geometry of lines.
    pub fn add_paths<'a>(&mut self, paths: impl IntoIterator<Item = (&'a [[f64; 2]], &'a [Height])>) {
        if !self.is_layer() {
            return self.skipped += 1;
        }
        for (path, heights) in paths {
            self.feature.paths.push(path.to_vec());
            self.add_heights(1, path.len(), heights);
        }
    }

    /// One geometry of points.
    pub fn add_points(&mut self, points: &[[f64; 2]], heights: &[Height]) {
        if !self.is_layer() {
            return self.skipped += 1;
        }
        self.feature.points.extend_from_slice(points);
        self.add_heights(2, points.len(), heights);
    }

    /// Fails, with the cause, if the file has named another system before.
    pub fn set_crs(&mut self, crs: Crs) -> Result<(), String> {
        match self.frame.crs.get_or_insert_with(|| crs.clone()) {
            known if *known == crs => Ok(()),
            known => Err(format!("the coordinate system changes from {known} to {crs}")),
        }
    }

    pub fn end_feature(&mut self, attributes: Vec<(String, Value)>) {
        self.end_row(Value::Null, attributes);
    }

    pub fn end_row(&mut self, id: Value, attributes: Vec<(String, Value)>) {
        if let Some(layer) = &mut self.layer {
            let mut feature = std::mem::take(&mut self.feature);
            let heights: Vec<_> = self.heights.iter_mut().flatten().flat_map(|part| part.drain(..)).collect();
            if heights.as_flattened().iter().any(|value| !value.is_nan()) {
                feature.heights = heights;
            }
            (feature.id, feature.attributes) = (id, attributes);
            layer.features.push(feature);
        }
    }

    /// The types that the values of each attribute have, so far.
    pub fn kinds(&self) -> Vec<Kind> {
        self.layer.iter().flat_map(Layer::schema).map(|column| column.kind).collect()
    }

    /// The types that the file states, and the name of its column of ids.
    pub fn declare(&mut self, columns: Vec<Column>, key: Option<String>) {
        if let Some(layer) = &mut self.layer {
            (layer.columns, layer.key) = (columns, key);
        }
    }

    /// A whole feature, whose rings are closed.
    pub fn add_feature(&mut self, feature: Feature) {
        match &mut self.layer {
            Some(layer) => layer.features.push(feature),
            None => {
                self.feature.region.append(&feature.region);
                self.skipped += usize::from(!feature.paths.is_empty());
            }
        }
    }

    pub fn finish(self) -> Contents {
        let what =
            if self.skipped == 1 { "geometry that is no polygon" } else { "geometries that are no polygons" };
        let found = [
            (self.skipped > 0).then(|| format!("skipped {} {what}", self.skipped)),
            skipped(self.nulls, "feature", "without a geometry").filter(|_| self.layer.is_none()),
            (self.unclosed > 0).then(|| format!("closed {}", counted(self.unclosed, "open ring"))),
            self.has_skipped_heights.then(|| "skipped the Z and M values".to_owned()),
        ];
        Contents {
            drops_attributes: self.has_attributes && self.layer.is_none(),
            precision: polysect_geometry::Precision::Double,
            shape: self.layer.map_or(Geometry::Region(self.feature.region), Geometry::Layer),
            differences: Vec::new(),
            frame: self.frame,
            notes: self.notes.into_iter().chain(found.into_iter().flatten()).collect(),
        }
    }
}

/// Tables mark a missing number with a NaN.
pub(crate) fn real_or_null(real: f64) -> Value {
    if real.is_nan() { Value::Null } else { Value::Real(real) }
}

pub(crate) fn unsigned(whole: u64) -> Value {
    whole.try_into().map_or_else(|_| Value::Decimal(whole.to_string()), Value::Integer)
}

/// A finite number in a format of text. Many programs print a float with more digits than it needs.
pub(crate) fn number(text: &str) -> Option<Value> {
    let real = || text.parse().ok().filter(|real: &f64| real.is_finite());
    match Value::of_digits(text) {
        Some(Value::Decimal(digits)) => {
            let places =
                digits.split_once('.').map(|parts| parts.1.len()).or(text.contains('.').then_some(0));
            let printed = real().zip(places).filter(|&(real, places)| format!("{real:.places$}") == digits);
            Some(printed.map_or(Value::Decimal(digits), |(real, _)| Value::Real(real)))
        }
        plain => plain.or_else(|| real().map(Value::Real)),
    }
}
