//! The outline of one glyph.

use harfrust::GlyphId;
use harfrust::font::glyph::outline::{DrawMemory, DrawOptions, PathElement};
use polysect_geometry::{FillRule, Operation, Region};
use polysect_spatial::Extent;

use super::fonts::Found;
use crate::error::{Error, within_limit};

/// In the font's units.
pub(super) struct Glyph {
    /// It is valid.
    pub region: Region,
    /// The box around its control points, which is what OpenSCAD aligns.
    pub extent: Extent<2>,
}

impl Glyph {
    /// Each curve becomes `steps` edges.
    pub fn of(found: &Found, id: GlyphId, steps: usize) -> Result<Self, Error> {
        let mut elements = Vec::<PathElement>::new();
        if let Some(outline) = found.font.outline_glyphs().get(id) {
            outline
                .draw(&DrawOptions::new(), DrawMemory::Scratch, &mut elements)
                .map_err(|error| Error::Font(format!("the font {} is damaged: {error}", found.name)))?;
        }
        within_limit(elements.len() as f64 * steps as f64)?;
        let (mut rings, mut all_controls) = (Vec::<Vec<[f64; 2]>>::new(), Vec::new());
        for element in elements {
            let controls = match element {
                PathElement::MoveTo { x, y } => {
                    rings.push(Vec::new());
                    vec![[x, y]]
                }
                PathElement::LineTo { x, y } => vec![[x, y]],
                PathElement::QuadTo { cx0, cy0, x, y } => vec![[cx0, cy0], [x, y]],
                PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => vec![[cx0, cy0], [cx1, cy1], [x, y]],
                PathElement::Close => continue,
            };
            let Some(ring) = rings.last_mut() else { continue };
            let controls = controls.into_iter().map(|point| point.map(f64::from));
            let curve = Vec::from_iter(ring.last().copied().into_iter().chain(controls));
            let count = if curve.len() > 2 { steps } else { 1 };
            ring.extend((1..=count).map(|step| on_curve(curve.clone(), step as f64 / count as f64)));
            all_controls.extend(curve);
        }
        let mut region = Region::new();
        rings.into_iter().for_each(|ring| region.push_polygon(ring));
        let options = polysect_planar::Options::default().with_fill(FillRule::NonZero);
        let region = polysect_planar::boolean(Operation::Union, [&region], &options)?;
        Ok(Self { region, extent: Extent::of(all_controls) })
    }
}

/// De Casteljau's construction, which gives the last control point exactly.
fn on_curve(mut controls: Vec<[f64; 2]>, share: f64) -> [f64; 2] {
    for length in (1..controls.len()).rev() {
        for at in 0..length {
            let [from, to] = [controls[at], controls[at + 1]];
            controls[at] = [0, 1].map(|axis| to[axis] + (1.0 - share) * (from[axis] - to[axis]));
        }
    }
    controls[0]
}
