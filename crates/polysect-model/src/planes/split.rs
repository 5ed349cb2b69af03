//! The two sides of a plane, as booleans with a block that stands for one of them.

use polysect_geometry::{Mesh, Operation, Region};
use polysect_partition::{Outcome, Solid};
use polysect_spatial::{Extent, join, largest_axis};

use crate::error::{Error, require};

pub(crate) fn validate_plane(plane: &[f64]) -> Result<(), Error> {
    let is_plane = plane.iter().all(|x| x.is_finite()) && plane[..plane.len() - 1].iter().any(|&x| x != 0.0);
    require(is_plane, "a plane needs finite numbers, of which one before the last is not zero")
}

/// The closed parts of a solid where `a x + b y + c z` is below `d`, and above it. In the outcomes, the faces
/// in the plane have operand 1 as their source.
///
/// ```
/// use polysect_geometry::Mesh;
///
/// let halves = polysect_model::split(&Mesh::cuboid([0.0; 3], [3.0; 3]), [1.0, 1.0, 1.0, 3.0], &Default::default())?;
/// assert_eq!(halves.map(|half| half.mesh.volume()), [4.5, 22.5]);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn split(
    solid: &Mesh,
    plane: [f64; 4],
    options: &polysect_partition::Options,
) -> Result<[Outcome; 2], Error> {
    let [below, above] = split_solid(&Solid::new(solid, options)?, plane, options)?;
    let (below, above) = join(true, || below.into_outcome(options), || above.into_outcome(options));
    Ok([below?, above?])
}

/// The same of a solid that stays exact.
pub fn split_solid(
    solid: &Solid,
    plane: [f64; 4],
    options: &polysect_partition::Options,
) -> Result<[Solid; 2], Error> {
    validate_plane(&plane)?;
    let extent = solid
        .bounds()
        .map_or(Extent::EMPTY, |bounds| Extent { low: bounds.min.into(), high: bounds.max.into() });
    let exactly =
        polysect_partition::Options::default().with_tolerance(options.tolerance).with_join_coplanar(true);
    let below = Solid::of_operand(&half_space(plane, &extent)?, 1, None, &exactly)?;
    let half = |operation| Solid::boolean(operation, [solid.clone(), below.clone()], options);
    let (below, above) = join(true, || half(Operation::Intersection), || half(Operation::Difference));
    Ok([below?, above?])
}

/// The parts of a surface, which may be open, on the two sides of a plane. Faces in the plane count as below it.
pub fn split_surface(
    surface: &Mesh,
    plane: [f64; 4],
    options: &polysect_partition::Options,
) -> Result<[Outcome; 2], Error> {
    validate_plane(&plane)?;
    let below = half_space(plane, &Extent::of(surface.coordinates().iter().copied()))?;
    let options = options.clone().with_fill(polysect_geometry::FillRule::NonZero);
    let half = |outside| polysect_partition::clip(surface, &below, outside, &options);
    let (below, above) = join(true, || half(false), || half(true));
    Ok([below?, above?])
}

/// The parts of a region where `a x + b y` is below `c`, and above it.
pub fn split_region(
    region: &Region,
    line: [f64; 3],
    options: &polysect_planar::Options,
) -> Result<[Region; 2], Error> {
    validate_plane(&line)?;
    let mut below = Region::new();
    if let Some(block) =
        Block::new([line[0], line[1]], line[2], &Extent::of(region.coordinates().iter().copied()))?
    {
        let ([a, d], [b, c]) = (block.post([-1.0; 2]), block.post([1.0; 2]));
        let is_clockwise = polysect_predicates::orient2d(a, b, c).is_negative();
        let is_reversed = is_clockwise != (options.fill == polysect_geometry::FillRule::Negative);
        below.push_polygon(if is_reversed { [d, c, b, a] } else { [a, b, c, d] });
    }
    let half = |operation| polysect_planar::boolean(operation, [region, &below], options);
    Ok([half(Operation::Intersection)?, half(Operation::Difference)?])
}

/// A prism that is the half-space below a plane, as far as a box reaches. Its face in the plane is a
/// triangle, which no rounding can warp.
pub(crate) fn half_space([a, b, c, d]: [f64; 4], extent: &Extent<3>) -> Result<Mesh, Error> {
    let Some(block) = Block::new([a, b, c], d, extent)? else {
        return Ok(Mesh::new());
    };
    let posts = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]].map(|[u, v]| {
        let mut steps = [0.0; 3];
        (steps[(block.axis + 1) % 3], steps[(block.axis + 2) % 3]) = (u, v);
        block.post(steps)
    });
    let faces: [&[u32]; 5] = [&[0, 2, 4], &[1, 5, 3], &[0, 1, 3, 2], &[2, 3, 5, 4], &[4, 5, 1, 0]];
    let mut prism = Mesh::from_polygons(posts.as_flattened().iter().copied(), faces)?;
    if block.is_upside_down {
        prism.flip();
    }
    Ok(prism)
}

/// A half-space about a box, seen along the axis that its normal is nearest to.
///
/// The corners on its plane are a whole number of steps from the origin, and a step is a power of two times
/// the normal's longest component. So if the plane's numbers have few digits, the corners are exactly on it.
struct Block<const D: usize> {
    axis: usize,
    /// With the longest component between 1 and 2.
    normal: [f64; D],
    offset: f64,
    /// Whether the half-space is on the side of the greater coordinates.
    is_upside_down: bool,
    /// The step nearest to the box's middle, and the power of two of a step.
    middle: [f64; D],
    unit: f64,
    /// The coordinate of its far end, beyond the box and the plane.
    floor: f64,
}

impl<const D: usize> Block<D> {
    /// None if the box is empty.
    fn new(normal: [f64; D], offset: f64, extent: &Extent<D>) -> Result<Option<Self>, Error> {
        if extent.is_empty() {
            return Ok(None);
        }
        require(
            extent.magnitude() < 1e300,
            "the shape has a coordinate that is not finite, or too large to split",
        )?;
        let axis = largest_axis(normal);
        let scale = Extent { low: [-normal[axis].abs()], high: [normal[axis].abs()] }
            .unit_scale()
            .copysign(normal[axis]);
        let (is_upside_down, normal, centre) = (scale < 0.0, normal.map(|x| x * scale), extent.centre());
        // More than twice the box's half size, and not lost beside its coordinates.
        let unit = 4.0 / extent.grown(1e-9 * extent.magnitude()).unit_scale();
        // A plane that misses the box is moved up to it, so that the block stays of its size.
        let level: f64 = (0..D).map(|at| normal[at] * centre[at]).sum();
        let offset = (offset * scale).clamp(level - 8.0 * unit, level + 8.0 * unit);
        let middle = centre.map(|x| (x / (unit * normal[axis])).round());
        let floor = centre[axis] + if is_upside_down { 32.0 } else { -32.0 } * unit;
        Ok(Some(Self { axis, normal, offset, is_upside_down, middle, unit, floor }))
    }

    /// The points on the plane and on the floor that are some steps from the middle, across the axis.
    fn post(&self, steps: [f64; D]) -> [[f64; D]; 2] {
        let counts: [f64; D] = std::array::from_fn(|at| (self.middle[at] + steps[at]) * self.unit);
        let drop: f64 = (0..D).filter(|&at| at != self.axis).map(|at| self.normal[at] * counts[at]).sum();
        [self.offset / self.normal[self.axis] - drop, self.floor].map(|level| {
            let mut point = counts.map(|count| count * self.normal[self.axis]);
            point[self.axis] = level;
            point
        })
    }
}
