/// A closed axis-parallel box on plain arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent<const D: usize> {
    pub low: [f64; D],
    pub high: [f64; D],
}

// Unlike `f64::min` and `f64::max`, these are one instruction each.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

impl<const D: usize> Extent<D> {
    pub const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };
    pub const EVERYTHING: Self = Self { low: [f64::NEG_INFINITY; D], high: [f64::INFINITY; D] };

    #[inline(always)]
    pub fn point(at: [f64; D]) -> Self {
        Self { low: at, high: at }
    }

    #[inline(always)]
    pub fn of(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        Self::around(points.into_iter().map(Self::point))
    }

    #[inline(always)]
    pub fn around(extents: impl IntoIterator<Item = Self>) -> Self {
        extents.into_iter().fold(Self::EMPTY, |all, extent| all.joined(&extent))
    }

    #[inline(always)]
    pub fn joined(mut self, other: &Self) -> Self {
        for axis in 0..D {
            self.low[axis] = lesser(self.low[axis], other.low[axis]);
            self.high[axis] = greater(self.high[axis], other.high[axis]);
        }
        self
    }

    #[inline(always)]
    pub fn clipped(mut self, other: &Self) -> Self {
        for axis in 0..D {
            self.low[axis] = greater(self.low[axis], other.low[axis]);
            self.high[axis] = lesser(self.high[axis], other.high[axis]);
        }
        self
    }

    #[inline(always)]
    pub fn grown(mut self, margin: f64) -> Self {
        for axis in 0..D {
            self.low[axis] -= margin;
            self.high[axis] += margin;
        }
        self
    }

    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        (0..D).fold(true, |all, axis| {
            all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
        })
    }

    #[inline(always)]
    pub fn holds(&self, point: [f64; D]) -> bool {
        self.meets(&Self::point(point))
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    /// Halved before adding, so that it cannot overflow.
    #[inline(always)]
    pub fn centre(&self) -> [f64; D] {
        std::array::from_fn(|axis| 0.5 * self.low[axis] + 0.5 * self.high[axis])
    }

    #[inline(always)]
    pub fn half_size(&self) -> [f64; D] {
        std::array::from_fn(|axis| 0.5 * self.high[axis] - 0.5 * self.low[axis])
    }

    /// The largest absolute coordinate.
    #[inline(always)]
    pub fn magnitude(&self) -> f64 {
        (0..D).fold(0.0, |most, axis| greater(greater(most, -self.low[axis]), self.high[axis]))
    }

    /// A power of two that brings the longest side near 1, so that products stay in range.
    #[inline]
    pub fn unit_scale(&self) -> f64 {
        let longest = self.half_size().into_iter().fold(0.0, greater).clamp(1e-300, 1e300);
        1.0 / f64::from_bits(longest.to_bits() & f64::INFINITY.to_bits())
    }
}
