//! Clips many figures by one window, each by only the part of the window that is near it.

use polysect_geometry::{Operation, Region};
use polysect_planar::{self as planar, Subdivision};
use polysect_spatial::{Extent, largest_axis};

use super::affine::Point;
use crate::Feature;

/// A window with no more points is not worth cropping.
const SMALL_WINDOW: usize = 16;

/// The window's rings fill by the even-odd rule.
pub(crate) fn clip(figures: &mut [&mut Feature], window: &Region) -> Result<(), planar::Error> {
    if figures.is_empty() || window.coordinates().len() <= SMALL_WINDOW {
        return figures.iter_mut().try_for_each(|figure| clip_one(figure, window));
    }
    // Boxes are turned to fit a figure, so that those around slanted stripes are thin.
    let along = longest_step(figures[figures.len() / 2]);
    let turned = |[x, y]: [f64; 2]| [along.x * x + along.y * y, along.x * y - along.y * x];
    let mut boxed: Vec<_> =
        figures.iter_mut().map(|it| (Extent::of(it.coordinates().map(turned)), &mut **it)).collect();
    let extent = Extent::around(boxed.iter().map(|it| it.0));
    // Turning rounds, by far less than this.
    let margin = 1e-12 * extent.joined(&Extent::of(window.coordinates().iter().copied())).magnitude();
    let Extent { low, high } = extent.grown(margin);
    let window = cropped(window, |&point| {
        let [x, y] = turned(point);
        [x < low[0], x > high[0], y < low[1], y > high[1]]
            .iter()
            .fold(0, |sides, &side| 2 * sides + u8::from(side))
    });
    if let [(_, only)] = &mut boxed[..] {
        return clip_one(only, &window);
    }
    let (axis, middle) =
        (largest_axis(Extent::of(boxed.iter().map(|it| it.0.centre())).half_size()), boxed.len() / 2);
    boxed.select_nth_unstable_by(middle, |a, b| a.0.centre()[axis].total_cmp(&b.0.centre()[axis]));
    let mut figures: Vec<_> = boxed.into_iter().map(|it| it.1).collect();
    let (first, second) = figures.split_at_mut(middle);
    clip(first, &window)?;
    clip(second, &window)
}

/// The direction from one point of a figure to the next, where they are furthest apart.
fn longest_step(figure: &Feature) -> Point {
    let steps =
        figure.coordinates().zip(figure.coordinates().skip(1)).map(|(a, b)| Point::from(b) - Point::from(a));
    let longest = steps.max_by(|a, b| a.amax().total_cmp(&b.amax())).map(|step| step / step.amax());
    longest.filter(|step| step.iter().all(|x| x.is_finite())).unwrap_or(Point::x())
}

/// Rings that cover the same points of a box, with the same edges there. `sides_of` has a bit for each
/// side of the box that a point is beyond. A vertex can go if it shares one with both its neighbours.
fn cropped(window: &Region, sides_of: impl Fn(&[f64; 2]) -> u8) -> Region {
    let (mut rings, mut kept) = (Region::new(), Vec::<([f64; 2], u8)>::new());
    for ring in window.rings() {
        kept.clear();
        for (&point, sides) in ring.iter().zip(ring.iter().map(&sides_of)) {
            while matches!(kept[..], [.., before, last] if before.1 & last.1 & sides != 0) {
                kept.pop();
            }
            kept.push((point, sides));
        }
        if kept.len() > 2 {
            rings.push_hole(kept.iter().map(|it| it.0));
        }
    }
    rings
}

fn clip_one(Feature { region, paths, .. }: &mut Feature, window: &Region) -> Result<(), planar::Error> {
    let options = planar::Options::default();
    if !region.is_empty() {
        *region = planar::boolean(Operation::Intersection, [&*region, window], &options)?;
    }
    if !paths.is_empty() {
        *paths = Subdivision::with_paths([window], &*paths, &options)?
            .paths_inside()
            .into_iter()
            .flatten()
            .collect();
    }
    Ok(())
}
