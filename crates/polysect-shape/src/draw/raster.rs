//! Fills a figure of many edges by the even-odd rule, in time that follows their length in pixels.
//!
//! tiny-skia keeps the edges of each row in order by insertion, which is quadratic where thousands cross
//! one row. Here each edge flips a bit in each row of samples that it crosses, and nothing is sorted.

use polysect_spatial::{Extent, Lists, cyclic_pairs};
use tiny_skia::Pixmap;

/// The samples along each side of a pixel. A pixel's bits hold a row of them after another.
const SAMPLES: usize = 4;
const FIRST_COLUMN: u16 = 0x1111;

/// The pixmap is opaque.
pub(super) fn fill(pixmap: &mut Pixmap, figure: &Lists<[f32; 2]>, colour: [u8; 3], opacity: f32) {
    let size = [pixmap.width(), pixmap.height()].map(|side| side as usize);
    let extent = Extent::of(figure.items.iter().map(|point| point.map(f64::from)));
    let [left, top] = [0, 1].map(|axis| (extent.low[axis] as usize).min(size[axis] - 1));
    let [right, bottom] = [0, 1].map(|axis| (extent.high[axis] as usize).min(size[axis] - 1));
    let (width, height) = (right + 1 - left, bottom + 1 - top);
    // The samples lie at whole numbers.
    let placed = |[x, y]: [f32; 2]| {
        [f64::from(x) - left as f64, f64::from(y) - top as f64].map(|it| it * SAMPLES as f64 - 0.5)
    };
    let mut flips = vec![0u16; width * height];
    for ends in figure.iter().flat_map(cyclic_pairs) {
        let [a, b] = ends.map(placed);
        let (upper, lower) = if a[1] < b[1] { (a, b) } else { (b, a) };
        let slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
        for row in upper[1].ceil() as usize..(lower[1].ceil() as usize).min(height * SAMPLES) {
            let column = (upper[0] + slope * (row as f64 - upper[1])).ceil() as usize;
            if column < width * SAMPLES {
                flips[row / SAMPLES * width + column / SAMPLES] ^=
                    1 << (row % SAMPLES * SAMPLES + column % SAMPLES);
            }
        }
    }
    let rows = pixmap.data_mut().as_chunks_mut::<4>().0.chunks_mut(size[0]).skip(top);
    for (pixels, flips) in rows.zip(flips.chunks(width)) {
        let mut inside = 0u16;
        for (pixel, &flips) in pixels[left..].iter_mut().zip(flips) {
            // Each sample is the xor of the flips up to it.
            inside = flips ^ (inside >> (SAMPLES - 1) & FIRST_COLUMN);
            inside ^= (inside << 1) & !FIRST_COLUMN;
            inside ^= (inside << 2) & !(3 * FIRST_COLUMN);
            let share = opacity * inside.count_ones() as f32 / (SAMPLES * SAMPLES) as f32;
            for (value, paint) in pixel.iter_mut().zip(colour).filter(|_| inside != 0) {
                *value = (f32::from(*value) * (1.0 - share) + f32::from(paint) * share + 0.5) as u8;
            }
        }
    }
}
