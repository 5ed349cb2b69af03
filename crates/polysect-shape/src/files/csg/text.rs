//! The text of a model.

use std::path::Path;

use polysect_io::ReadOptions;
use polysect_io::csg;
use polysect_model::{Fonts, Lettering, Text};

use super::noise::Noise;
use super::{Part, segments};
use crate::error::Result;

pub(super) struct Typesetter {
    fonts: Fonts,
    is_recent: bool,
}

impl Typesetter {
    pub fn new(options: &ReadOptions, is_recent: bool) -> Result<Self> {
        let mut fonts = Fonts::default();
        options.fonts.iter().try_for_each(|path| fonts.add_file(path))?;
        let is_font = |name: &str| {
            let extension = Path::new(name).extension().unwrap_or_default();
            ["ttf", "otf", "ttc", "otc"].iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        for (name, bytes) in options.attached.iter().filter(|(name, _)| is_font(name)) {
            fonts.add_bytes(name, bytes.to_vec())?;
        }
        Ok(Self { fonts, is_recent })
    }

    /// As in OpenSCAD, a keyword that is not known counts as none, and a negative size turns the text round.
    pub fn set(&self, node: csg::Text, all_notes: &mut Vec<String>) -> Result<Part> {
        let font = if node.font.trim().is_empty() { "Liberation Sans".to_owned() } else { node.font };
        let mut text = Text::new(node.text, node.size.abs())
            .with_font(font)
            .with_spacing(node.spacing)
            .with_halign(node.halign.parse().ok())
            .with_valign(node.valign.parse().ok())
            .with_direction(node.direction.parse().ok())
            .with_segments(segments(node.fineness, node.size));
        (text.language, text.script, text.is_as_in_2021) = (node.language, node.script, !self.is_recent);
        let Lettering { region, notes, .. } = text.outline(&self.fonts)?;
        all_notes.extend(notes);
        let turn = polysect_model::Transform::scaling([node.size.signum(); 3]);
        Ok(Part {
            noise: Noise::none(region.coordinates()),
            tree: polysect_model::Tree::from(region).transform(&turn),
        })
    }
}
