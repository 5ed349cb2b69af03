//! An order of places in which most neighbours stay together.

use polysect_spatial::Extent;

/// Positions on a Morton curve through a box, of ten bits an axis.
pub(crate) fn curve(space: Extent<3>) -> impl Fn([f64; 3]) -> u32 + Sync {
    let scale = 511.9 / space.half_size().into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let spread = |bits: u32| {
        let bits = (bits | bits << 16) & 0x0300_00ff;
        let bits = (bits | bits << 8) & 0x0300_f00f;
        let bits = (bits | bits << 4) & 0x030c_30c3;
        (bits | bits << 2) & 0x0924_9249
    };
    move |point| {
        let cell = |axis: usize| spread((((point[axis] - space.low[axis]) * scale) as u32).min(1023));
        cell(0) << 2 | cell(1) << 1 | cell(2)
    }
}
