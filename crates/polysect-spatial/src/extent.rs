/// A closed axis-parallel box on plain arrays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent<const D: usize> {
    /// The least coordinates.
    pub low: [f64; D],
    /// The greatest coordinates.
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
    /// It holds no point, and joining it changes nothing.
    pub const EMPTY: Self = Self { low: [f64::INFINITY; D], high: [f64::NEG_INFINITY; D] };
    /// It holds every point.
    pub const EVERYTHING: Self = Self { low: [f64::NEG_INFINITY; D], high: [f64::INFINITY; D] };

    /// The box of one point.
    #[inline(always)]
    pub fn point(at: [f64; D]) -> Self {
        Self { low: at, high: at }
    }

    /// The least box around points.
    #[inline(always)]
    pub fn of(points: impl IntoIterator<Item = [f64; D]>) -> Self {
        Self::around(points.into_iter().map(Self::point))
    }

    /// The least box around boxes.
    #[inline(always)]
    pub fn around(extents: impl IntoIterator<Item = Self>) -> Self {
        extents.into_iter().fold(Self::EMPTY, |all, extent| all.joined(&extent))
    }

    /// The least box around both.
    #[inline(always)]
    pub fn joined(mut self, other: &Self) -> Self {
        for axis in 0..D {
            self.low[axis] = lesser(self.low[axis], other.low[axis]);
            self.high[axis] = greater(self.high[axis], other.high[axis]);
        }
        self
    }

    /// The part that both share, which may be empty.
    #[inline(always)]
    pub fn clipped(mut self, other: &Self) -> Self {
        for axis in 0..D {
            self.low[axis] = greater(self.low[axis], other.low[axis]);
            self.high[axis] = lesser(self.high[axis], other.high[axis]);
        }
        self
    }

    /// With each side moved outwards.
    #[inline(always)]
    pub fn grown(mut self, margin: f64) -> Self {
        for axis in 0..D {
            self.low[axis] -= margin;
            self.high[axis] += margin;
        }
        self
    }

    /// Its corners.
    pub fn corners(&self) -> impl Iterator<Item = [f64; D]> {
        (0..1 << D).map(|bits| std::array::from_fn(|axis| [self.low, self.high][bits >> axis & 1][axis]))
    }

    /// Whether the two share a point.
    #[inline(always)]
    pub fn meets(&self, other: &Self) -> bool {
        (0..D).fold(true, |all, axis| {
            all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
        })
    }

    /// Whether a point is inside or on a side.
    #[inline(always)]
    pub fn holds(&self, point: [f64; D]) -> bool {
        self.meets(&Self::point(point))
    }

    /// Whether it holds no point.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        !self.meets(self)
    }

    /// Its middle. The ends are halved before adding, so that it cannot overflow.
    #[inline(always)]
    pub fn centre(&self) -> [f64; D] {
        std::array::from_fn(|axis| 0.5 * self.low[axis] + 0.5 * self.high[axis])
    }

    /// Half the length of each side, which cannot overflow.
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
