//! What a file's coordinates refer to.

use crate::{Artwork, Crs};

/// What the coordinates of a file refer to, as far as it says. Nothing is ever reprojected: give
/// an input's frame to the writer, and the result lies where the input did.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The coordinate system of a map layer.
    pub crs: Option<Crs>,
    /// The page of an SVG drawing, on which y points down.
    pub page: Option<Page>,
    /// The unit of a drawing in which y points up, as it does in DXF, or of a solid that was made from one.
    pub unit: Option<Unit>,
    /// The layers, colours and engravings of a drawing.
    pub artwork: Artwork,
}

impl Frame {
    /// The length of one unit, if the file states it.
    pub fn millimetres_per_unit(&self) -> Option<f64> {
        match &self.page {
            Some(page) => page.has_size.then_some(page.millimetres),
            None => self.unit?.millimetres(),
        }
    }

    /// Whether it is that of an SVG or DXF drawing.
    pub fn is_drawing(&self) -> bool {
        self.page.is_some() || self.unit.is_some()
    }

    /// The frame of a solid that is made from a shape in this one. Only the unit still holds for it.
    #[must_use]
    pub fn of_solid(&self) -> Self {
        Self { unit: self.millimetres_per_unit().map(Unit::of_millimetres), ..Self::default() }
    }
}

/// The unit of a drawing. The default is one that the drawing does not state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Unit(Option<f64>);

impl Unit {
    /// The unit of this length. Unless that is positive and finite, it is not stated.
    pub fn of_millimetres(millimetres: f64) -> Self {
        Self((millimetres > 0.0 && millimetres.is_finite()).then_some(millimetres))
    }

    /// Its length, if that is stated.
    pub fn millimetres(self) -> Option<f64> {
        self.0
    }
}

/// The attributes that place an SVG drawing on paper, as they were written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Page {
    pub(crate) attributes: Vec<(&'static str, String)>,
    /// The length of a user unit.
    pub(crate) millimetres: f64,
    /// Without a width or a height, a drawing takes any size that it is given.
    pub(crate) has_size: bool,
    /// The y of its lower edge.
    pub(crate) bottom: f64,
    /// The corner and the size of what it shows, in user units, if it states those.
    pub(crate) view: Option<[[f64; 2]; 2]>,
}

type PageParts = (Vec<(String, String)>, f64, bool, f64, Option<[[f64; 2]; 2]>);

impl Page {
    /// The attributes of an SVG's root that make its page.
    pub(crate) const ATTRIBUTES: [&str; 4] = ["width", "height", "viewBox", "preserveAspectRatio"];

    /// All that it holds, for storing: the root's attributes, the length of a unit in millimetres, whether the
    /// file states that, the y of its bottom, and the corner and the size of what it shows.
    pub fn into_parts(self) -> PageParts {
        let attributes = self.attributes.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
        (attributes, self.millimetres, self.has_size, self.bottom, self.view)
    }

    /// From what [`into_parts`](Self::into_parts) gives.
    pub fn from_parts((own, millimetres, has_size, bottom, view): PageParts) -> Self {
        let known = |(name, value): (String, String)| {
            Some((Self::ATTRIBUTES.into_iter().find(|it| *it == name)?, value))
        };
        Self { attributes: own.into_iter().filter_map(known).collect(), millimetres, has_size, bottom, view }
    }

    /// The length of one unit on paper.
    pub fn millimetres_per_unit(&self) -> f64 {
        self.millimetres
    }
}
