use polysect_geometry::{FillRule, Tolerance};

/// How operands are read, in every operation on the plane.
///
/// ```
/// use polysect_planar::{Options, boolean};
/// use polysect_geometry::{FillRule, Operation, Region};
///
/// let mut squares = Region::rectangle([0.0, 0.0], [2.0, 2.0]);
/// squares.append(&Region::rectangle([1.0, 1.0], [3.0, 3.0]));
/// let even_odd = Options::default().with_fill(FillRule::EvenOdd);
/// assert_eq!(boolean(Operation::Union, [&squares], &even_odd)?.area(), 6.0);
///
/// let fields = [Region::rectangle([0.0, 0.0], [1.0, 1.0]), Region::rectangle([1.001, 0.0], [2.0, 1.0])];
/// let lenient = Options::default().with_tolerance(0.01);
/// assert_eq!(boolean(Operation::Union, &fields, &lenient)?.polygon_count(), 1);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers.
    pub fill: FillRule,
    /// Vertices closer than this are merged, and edges are routed through vertices closer than this,
    /// which closes slivers between neighbours. The default is exact.
    pub tolerance: Tolerance,
    /// For the operations of `polysect-layers`, which round all their results together: each vertex is the
    /// float nearest to a multiple of this, as a decimal, so 0.1 is a tenth. Zero, the default, is no grid.
    /// The engine alone refuses any other.
    pub grid: f64,
    /// Whether a boolean keeps a vertex at which its boundary goes straight on from one ring to another. A
    /// neighbour that is not among the operands may have its corner there.
    pub keep_junctions: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { fill: FillRule::Auto, tolerance: Tolerance::Exact, grid: 0.0, keep_junctions: false }
    }
}

impl Options {
    polysect_geometry::setters! {
        with_tolerance, tolerance: impl Into<Tolerance>;
        with_grid, grid: f64;
        with_fill, fill: FillRule;
    }
}
