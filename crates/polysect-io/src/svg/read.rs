//! The filled shapes of a drawing, and what its hairlines enclose. If it has no fills, all its lines count.

use super::css::Cascade;
use super::cuts::add_cuts;
use super::document::Document;
use super::space::{Space, Y_AXIS};
use super::style::Style;
use super::walk::Walker;
use crate::collector::Collector;
use crate::drawing::{self, enclose};
use crate::text::counted;
use crate::{Contents, Error, ReadOptions, Unit};

pub(crate) fn read(text: &str, options: &ReadOptions) -> Result<Contents, Error> {
    let document = Document::new(text)?;
    document.check_expansion()?;
    let (cascade, fault) = (Cascade::of(&document)?, |cause| document.fault(0, cause));
    let (mut found, root) = (Collector::new(options), &document.elements[0]);
    found.notes.clone_from(&cascade.notes);
    if text.contains("<?xml-stylesheet") {
        found.notes.push("skipped a style sheet that is in another file".to_owned());
    }
    let root_style = Style::initial([0.0; 2]).of_child(0, &document, &cascade).map_err(fault)?;
    let (mut space, page) = Space::of_root(root, &root_style);
    let millimetres = page.millimetres;
    let is_on_paper = |width: &str| ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| width.ends_with(unit));
    let has_true_size = root.attribute("width").is_some_and(is_on_paper);
    if root.attribute(Y_AXIS) == Some("up") {
        space.transform = space.transform.then([1.0, 0.0, 0.0, -1.0, 0.0, 0.0]);
        // A map's size in pixels says nothing of its unit.
        found.frame.unit = has_true_size.then(|| Unit::of_millimetres(millimetres));
    } else {
        found.frame.page = Some(page);
    }
    let layers = chosen_layers(&document, options, &mut found.notes)?;
    let walker = Walker::new(&document, &cascade, options, layers, millimetres);
    let (mut features, curves) = walker.paint(space, &mut found.notes)?;
    let mut sheet = drawing::start(&mut features, curves, &mut found.notes);
    if features.iter().all(|feature| feature.region.is_empty()) {
        sheet.outlines = enclose(&mut features, options, &mut found.notes).map_err(fault)?;
        if !sheet.outlines.is_empty() {
            let count = counted(sheet.outlines.len(), "closed outline");
            found
                .notes
                .push(format!("nothing is filled, so took what the {count} enclose, by the even-odd rule"));
        }
    } else {
        add_cuts(&mut features, has_true_size, &mut sheet, options, &mut found.notes).map_err(fault)?;
    }
    Ok(drawing::finish(features, sheet, found))
}

/// The elements whose label or `id` was asked for, in order, or none if all count.
fn chosen_layers(
    document: &Document,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    let (elements, mut chosen) = (&document.elements, Vec::new());
    for name in options.layer_names() {
        let count = chosen.len();
        chosen.extend(
            (0..elements.len())
                .filter(|&at| elements[at].layer_name() == Some(name))
                .chain(document.element_with(name)),
        );
        if chosen.len() == count {
            let known: Vec<_> = elements.iter().filter_map(|element| element.layer_name()).collect();
            if !known.is_empty() || count > 0 {
                return Err(Error::no_layer(name, known));
            }
            notes.push("has no layers, so read all of it".to_owned());
            break;
        }
    }
    chosen.sort_unstable();
    Ok(chosen)
}
