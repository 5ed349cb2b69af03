//! The float filter of the hull, for points that are known only to within an error.
//!
//! A determinant is at most the product of its rows' sums of absolute values, and is linear in each
//! row. So replacing the rows one by one bounds what their errors can do.

use polysect_spatial::mix;

use crate::field::{cross, dot, minus, size};

/// A point in floats, each of which may be off by `error`.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub at: [f64; 3],
    error: f32,
    pub id: u32,
}

impl Site {
    /// An error that is not a number makes every test exact.
    #[inline]
    pub fn new(id: u32, at: [f64; 3], error: f64) -> Self {
        // The least error covers underflow.
        Self { at, error: (1.001 * error + 1e-36) as f32, id }
    }

    /// The round of insertion, counted from the last. Each has about an eighth of the next one's points.
    #[inline(always)]
    pub(super) fn round(&self) -> u8 {
        1 + (mix(u64::from(self.id) + 1).leading_zeros() / 3) as u8
    }
}

/// The vector between two sites.
#[derive(Clone, Copy)]
pub(super) struct Arm {
    vector: [f64; 3],
    /// Bounds on the sums of the absolute errors, and of the true absolute components.
    error: f64,
    size: f64,
}

impl Arm {
    #[inline(always)]
    pub fn new(from: &Site, to: &Site) -> Self {
        let (vector, error) = (minus(&to.at, &from.at), 3.0 * (f64::from(from.error) + f64::from(to.error)));
        Self { vector, error, size: size(&vector) + error }
    }
}

/// The normal of the plane that two arms span.
#[derive(Clone, Copy)]
pub(super) struct Normal(Arm);

impl Normal {
    #[inline(always)]
    pub fn new(u: &Arm, v: &Arm) -> Self {
        let size = u.size * v.size;
        let error = u.error * v.size + v.error * u.size + 5.0 * f64::EPSILON * size;
        Self(Arm { vector: cross(&u.vector, &v.vector), error, size })
    }

    #[inline(always)]
    pub fn through([a, b, c]: [&Site; 3]) -> Self {
        Self::new(&Arm::new(a, b), &Arm::new(a, c))
    }

    /// The height of an arm's tip over the plane, and a bound on its error.
    #[inline(always)]
    pub fn height(&self, arm: &Arm) -> (f64, f64) {
        (dot(&self.0.vector, &arm.vector), self.0.error * arm.size + self.0.size * arm.error)
    }
}

pub(super) const LANES: usize = 8;

/// The normals of several planes through one point, laid out for SIMD.
#[derive(Clone, Copy, Default)]
pub(super) struct Normals {
    vector: [[f64; LANES]; 3],
    error: [f64; LANES],
    size: [f64; LANES],
}

impl Normals {
    #[inline(always)]
    pub fn set(&mut self, lane: usize, Normal(arm): Normal) {
        (0..3).for_each(|axis| self.vector[axis][lane] = arm.vector[axis]);
        (self.error[lane], self.size[lane]) = (arm.error, arm.size);
    }

    /// One bit for each plane that an arm's tip is certainly above, and for each that it is certainly below.
    #[inline(always)]
    pub fn sides(&self, arm: &Arm) -> (u32, u32) {
        let ([x, y, z], mut above, mut below) = (&self.vector, 0, 0);
        for lane in 0..LANES {
            let height = x[lane] * arm.vector[0] + y[lane] * arm.vector[1] + z[lane] * arm.vector[2];
            let bound = self.error[lane] * arm.size + self.size[lane] * arm.error;
            // No lane's bit is the lowest, which the compiler would treat apart and not vectorise.
            above |= u64::from(height > bound).wrapping_neg() & 2 << lane;
            below |= u64::from(height < -bound).wrapping_neg() & 2 << lane;
        }
        (above as u32 >> 1, below as u32 >> 1)
    }
}
