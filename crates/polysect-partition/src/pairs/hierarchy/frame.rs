//! The map from coordinates to the hierarchy's `f32` boxes.
//!
//! Boxes are not rounded outwards: all pass through one monotone map, so boxes that meet still do.

use polysect_predicates::filter::Axes;
use polysect_spatial::Extent;

use super::Bounds;

const SAMPLE: usize = 63;
/// Other axes are taken if they make boxes this many times smaller.
const WORTH_TURNING: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// Axes along the faces, where those are long, thin and tilted, so that upright boxes all meet.
    axes: Option<Axes>,
    /// Amid the vertices, where `f32` is finest.
    origin: [f64; 3],
    scale: f64,
    /// By how much every box is grown.
    margin: f64,
}

fn surface(extent: &Extent<3>) -> f64 {
    let [x, y, z] = extent.half_size();
    x * y + y * z + z * x
}

impl Frame {
    /// Judges by a sample of `count` faces, each given by three corners.
    pub fn new(count: usize, triangle: impl Fn(u32) -> [[f64; 3]; 3], margin: f64) -> Self {
        // A prime step, so that the sample does not fall in with a pattern of the faces.
        let sample: Vec<_> = (0..count.min(SAMPLE))
            .map(|i| {
                triangle(if count > SAMPLE {
                    (i as u64 * 2_654_435_761 % count as u64) as u32
                } else {
                    i as u32
                })
            })
            .collect();
        let mut frame = Self { axes: None, origin: [0.0; 3], scale: 1.0, margin };
        if count > 16 * SAMPLE {
            let cost =
                |frame: &Self| sample.iter().map(|&triangle| surface(&frame.extent(triangle))).sum::<f64>();
            let turned = sample.iter().step_by(8).map(|&triangle| Self { axes: Axes::of(triangle), ..frame });
            let best = turned.map(|frame| (cost(&frame), frame)).min_by(|a, b| a.0.total_cmp(&b.0));
            frame = best.filter(|best| best.0 * WORTH_TURNING < cost(&frame)).map_or(frame, |best| best.1);
        }
        // By quartiles, so that a few vertices far away do not blur all others.
        let extents: Vec<_> = sample.iter().map(|&triangle| frame.extent(triangle)).collect();
        let quartiles = [0, 1, 2].map(|axis| {
            let mut values: Vec<f64> =
                extents.iter().flat_map(|extent| [extent.low[axis], extent.high[axis]]).collect();
            values.sort_unstable_by(f64::total_cmp);
            [1, 2, 3].map(|quarter| {
                values.get(quarter * values.len() / 4).copied().filter(|x| x.is_finite()).unwrap_or(0.0)
            })
        });
        let middle = Extent { low: quartiles.map(|q| q[0]), high: quartiles.map(|q| q[2]) };
        Self {
            origin: quartiles.map(|q| q[1]),
            scale: if middle.low == middle.high { Extent::around(extents) } else { middle }.unit_scale(),
            ..frame
        }
    }

    pub fn margin(&self) -> f64 {
        self.margin
    }

    pub fn is_turned(&self) -> bool {
        self.axes.is_some()
    }

    #[inline(always)]
    fn extent(&self, points: impl IntoIterator<Item = [f64; 3]>) -> Extent<3> {
        match &self.axes {
            None => Extent::of(points).grown(self.margin),
            Some(axes) => Extent::around(points.into_iter().map(|point| {
                let [low, high] = axes.bounds(point, self.margin);
                if low.iter().chain(&high).all(|x| x.is_finite()) {
                    Extent { low, high }
                } else {
                    Extent::EVERYTHING
                }
            })),
        }
    }

    /// The box around all points of an upright box.
    #[inline]
    pub fn bounds_of_box(&self, extent: &Extent<3>) -> Bounds {
        if self.is_turned() { self.bounds(extent.corners()) } else { self.bounds([extent.low, extent.high]) }
    }

    /// The box around some points.
    #[inline(always)]
    pub fn bounds(&self, points: impl IntoIterator<Item = [f64; 3]>) -> Bounds {
        let Extent { low, high } = self.extent(points);
        let narrow = |point: &[f64; 3], axis: usize| ((point[axis] - self.origin[axis]) * self.scale) as f32;
        [
            narrow(&low, 0),
            narrow(&low, 1),
            narrow(&low, 2),
            narrow(&high, 0),
            narrow(&high, 1),
            narrow(&high, 2),
        ]
    }
}
