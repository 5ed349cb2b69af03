use polysect_topology::FillRule;

/// How operands are read.
///
/// ```
/// use polysect_planar::{Options, boolean};
/// use polysect_topology::{FillRule, Operation, Region};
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
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which points each operand covers.
    pub fill: FillRule,
    /// Vertices closer than this are merged, and edges are routed through vertices closer than this,
    /// which closes slivers between neighbours. Zero, the default, is exact.
    pub tolerance: f64,
    /// Whether a boolean keeps a vertex at which its boundary goes straight on from one ring to another. A
    /// neighbour that is not among the operands may have its corner there.
    pub keep_junctions: bool,
}

impl Options {
    polysect_spatial::setters! {
        with_tolerance, tolerance: f64;
        with_fill, fill: FillRule;
    }
}
