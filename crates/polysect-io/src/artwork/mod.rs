//! What a drawing has beside its shape.
//!
//! An operation sees only polygons. So the outlines that a drawing had, each with its layer and colour, go
//! along in its [`Frame`](crate::Frame), and a writer gives each ring the look of the outline that it follows.
//! Engravings go along there too, where no operation can take them for part of the shape.

mod ink;
mod stitches;

use std::sync::Arc;

use polysect_geometry::Region;

pub(crate) use self::ink::{FILL, Ink, LAYER, LINE_WIDTH, STROKE};
pub(crate) use self::stitches::{Curve, Stitches};
use crate::Feature;
use crate::polyline::twice_area;

/// The layers, colours, curves and engravings of the drawings that a shape came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Artwork {
    sheets: Vec<Arc<Sheet>>,
    /// What makes the sheets agree along the curves that they share.
    stitches: Option<Arc<Stitches>>,
}

/// Those of one drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sheet {
    pub outlines: Vec<Outline>,
    pub engravings: Vec<Feature>,
    pub curves: Vec<Curve>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Outline {
    pub ring: Vec<[f64; 2]>,
    pub ink: Arc<Ink>,
}

impl From<Sheet> for Artwork {
    fn from(sheet: Sheet) -> Self {
        Self { sheets: vec![Arc::new(sheet)], stitches: None }
    }
}

impl Artwork {
    /// The attributes that tell how a feature of a drawing looks.
    pub const LOOK: [&str; 4] = [LAYER, FILL, STROKE, LINE_WIDTH];

    /// All that it holds, for storing: its outlines and its curves as features of one line, and its engravings.
    pub fn to_parts(&self) -> [Vec<Feature>; 3] {
        let outline = |it: &Outline| Feature::of_paths(vec![it.ring.clone()], it.ink.attributes());
        let curve = |it: &Curve| Feature::of_paths(vec![it.points.clone()], Vec::new());
        let curves = self.sheets.iter().flat_map(|sheet| &sheet.curves).map(curve).collect();
        [self.outlines().map(outline).collect(), curves, self.engravings().cloned().collect()]
    }

    /// From what [`to_parts`](Self::to_parts) gives.
    pub fn from_parts([outlines, curves, engravings]: [Vec<Feature>; 3]) -> Self {
        let outline = |it: Feature| Outline { ink: Ink::of(&it).into(), ring: it.paths.concat() };
        let curve = |it: Feature| Curve { points: it.paths.concat(), shape: 0 };
        let sheet = Sheet {
            outlines: outlines.into_iter().map(outline).collect(),
            curves: curves.into_iter().map(curve).collect(),
            engravings,
        };
        if sheet == Sheet::default() { Self::default() } else { sheet.into() }
    }

    /// That of several drawings in one frame.
    pub(crate) fn joined(all: impl IntoIterator<Item = Self>) -> Self {
        let (mut sheets, mut sources) = (Vec::<Arc<Sheet>>::new(), 0);
        for artwork in all {
            let known = sheets.len();
            for sheet in artwork.sheets {
                if !sheets[..known].iter().any(|other| Arc::ptr_eq(other, &sheet) || *other == sheet) {
                    sheets.push(sheet);
                }
            }
            sources += usize::from(sheets.len() > known);
        }
        let curves =
            sheets.iter().zip(0..).flat_map(|(sheet, owner)| sheet.curves.iter().map(move |it| (it, owner)));
        let stitches = (sources > 1).then(|| Stitches::of(curves)).filter(|stitches| !stitches.is_empty());
        Self { sheets, stitches: stitches.map(Arc::new) }
    }

    pub(crate) fn outlines(&self) -> impl Iterator<Item = &Outline> + Clone {
        self.sheets.iter().flat_map(|sheet| &sheet.outlines)
    }

    /// What is drawn on the shape, and is no part of it.
    pub fn engravings(&self) -> impl Iterator<Item = &Feature> + Clone {
        self.sheets.iter().flat_map(|sheet| &sheet.engravings)
    }

    /// The same artwork with other engravings.
    #[must_use]
    pub fn with_engravings(&self, engravings: Vec<Feature>) -> Self {
        let bare = |sheet: &Arc<Sheet>| Arc::new(Sheet { engravings: Vec::new(), ..Sheet::clone(sheet) });
        let last = Arc::new(Sheet { engravings, ..Sheet::default() });
        Self { sheets: self.sheets.iter().map(bare).chain([last]).collect(), stitches: None }
    }

    /// Whether any of the shape is what lines enclose, as in a drawing for a cutter.
    pub fn has_cuts(&self) -> bool {
        self.outlines().any(|outline| outline.ink.fill.is_none())
    }

    /// Whether its outlines differ in their look.
    pub(crate) fn is_varied(&self) -> bool {
        let first = self.outlines().next();
        self.outlines().any(|outline| first.is_some_and(|first| first.ink != outline.ink))
    }

    /// Takes in an operand that is no drawing. Its borders get the look of the largest outline, and not that of
    /// whichever lies nearest.
    pub fn adopt(&mut self, region: &Region) {
        let area = |outline: &&Outline| twice_area(&outline.ring).abs();
        let largest = self.outlines().max_by(|a, b| area(a).total_cmp(&area(b)));
        if let Some(Outline { ink, .. }) = largest.filter(|_| self.is_varied()) {
            let outlines =
                region.rings().map(|ring| Outline { ring: ring.to_vec(), ink: ink.clone() }).collect();
            self.sheets.push(Arc::new(Sheet { outlines, ..Sheet::default() }));
        }
    }

    /// Its image under an affine map.
    #[must_use]
    pub fn mapped(&self, map: impl Fn([f64; 2]) -> [f64; 2]) -> Self {
        let line = |points: &[[f64; 2]]| points.iter().copied().map(&map).collect();
        let image = |sheet: &Arc<Sheet>| Sheet {
            outlines: sheet
                .outlines
                .iter()
                .map(|it| Outline { ring: line(&it.ring), ink: it.ink.clone() })
                .collect(),
            engravings: sheet.engravings.iter().map(|feature| mapped(feature, &map)).collect(),
            curves: sheet
                .curves
                .iter()
                .map(|curve| Curve { points: line(&curve.points), ..*curve })
                .collect(),
        };
        Self { sheets: self.sheets.iter().map(image).map(Arc::new).collect(), stitches: None }
    }

    pub(crate) fn stitches(&self) -> Option<&Stitches> {
        self.stitches.as_deref()
    }
}

/// The same polygons, each with the rings that `redraw` makes of its own.
pub(crate) fn redrawn(region: &Region, mut redraw: impl FnMut(&[[f64; 2]]) -> Vec<[f64; 2]>) -> Region {
    let mut result = Region::new();
    for (position, ring) in region.polygons().flat_map(|polygon| polygon.rings().enumerate()) {
        if position == 0 { result.push_polygon(redraw(ring)) } else { result.push_hole(redraw(ring)) }
    }
    result
}

/// The image under an affine map. Each ring keeps its sense.
pub(crate) fn mapped(feature: &Feature, map: impl Fn([f64; 2]) -> [f64; 2]) -> Feature {
    let ring = |points: &[[f64; 2]]| {
        let mut image = Vec::from_iter(points.iter().copied().map(&map));
        if (twice_area(&image) < 0.0) != (twice_area(points) < 0.0) {
            image.reverse();
        }
        image
    };
    let mut image = Feature::of_region(redrawn(&feature.region, ring), feature.attributes.clone());
    image.paths = feature.paths.iter().map(|path| path.iter().copied().map(&map).collect()).collect();
    image
}
