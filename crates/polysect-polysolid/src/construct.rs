//! The ways to make a [`Polysolid`].

use dashu_int::IBig;
use polysect_geometry::{FillRule, Mesh, Operation, Region};

use crate::error::{same_dimension, within_limit};
use crate::flat::Flat;
use crate::hyperplane::row_of;
use crate::maps::Map;
use crate::node::Node;
use crate::number::all_exact;
use crate::{Error, Exact, Hyperplane, Polysolid, Rational, Tag, combine, import, polyfaces};

impl Polysolid {
    /// The empty set.
    pub fn empty(dimension: usize) -> Result<Self, Error> {
        within_limit(dimension)?;
        Ok(Self::new(Node::new(Flat::space(dimension), Tag::Outside, Vec::new())))
    }

    /// The whole space.
    pub fn everything(dimension: usize) -> Result<Self, Error> {
        Ok(!Self::empty(dimension)?)
    }

    /// The points `x` with `normal . x <= offset`. With a zero normal, that is everything or nothing.
    pub fn half_space<T: Exact>(normal: &[T], offset: T) -> Result<Self, Error> {
        let row = row_of(normal, &offset)?;
        let (space, holds_origin) = (Flat::space(normal.len()), row[0] >= IBig::ZERO);
        let root = Hyperplane::oriented(row)
            .and_then(|(plane, is_above)| {
                Some(combine::half_space(&space, space.cut(&plane).flat()?, is_above))
            })
            .unwrap_or_else(|| Node::new(space, Tag::colour(holds_origin), Vec::new()));
        Ok(Self::new(root))
    }

    /// The points `x` with `normal . x <= offset` for each normal and offset.
    pub fn from_half_spaces<T: Exact>(
        dimension: usize,
        half_spaces: impl IntoIterator<Item = (impl AsRef<[T]>, T)>,
    ) -> Result<Self, Error> {
        within_limit(dimension)?;
        let half = |(normal, offset): (_, T)| {
            let normal: &[T] = AsRef::as_ref(&normal);
            same_dimension(dimension, normal.len())?;
            Ok(Self::half_space(normal, offset)?.root)
        };
        let halves = half_spaces.into_iter().map(half).collect::<Result<_, Error>>()?;
        Ok(Self::new(crate::half_spaces::intersection(&Flat::space(dimension), halves)))
    }

    /// The box between two opposite corners.
    pub fn cuboid<T: Exact>(corner: &[T], opposite: &[T]) -> Result<Self, Error> {
        let dimension = corner.len();
        same_dimension(dimension, opposite.len())?;
        let mut inside = Self::everything(dimension)?.root;
        for (axis, ends) in all_exact(corner)?.into_iter().zip(all_exact(opposite)?).enumerate() {
            let space = &inside.flat;
            let walls = <[_; 2]>::from(ends).map(|at| space.cut_at(axis, &at));
            let halves = walls.into_iter().flatten().map(|wall| combine::half_space(space, wall, true));
            let slab = combine::all(Operation::Xor, halves.collect());
            inside =
                slab.map_or(inside.clone(), |slab| combine::pair(Operation::Intersection, &inside, &slab));
        }
        Ok(Self::new(inside))
    }

    /// The simplex of `n + 1` points in `n` dimensions. A flat one is empty.
    pub fn simplex<T: Exact>(vertices: &[impl AsRef<[T]>]) -> Result<Self, Error> {
        let dimension = vertices.len().checked_sub(1).ok_or(Error::NoOperands)?;
        within_limit(dimension)?;
        vertices.iter().try_for_each(|vertex| same_dimension(dimension, vertex.as_ref().len()))?;
        let vertices =
            vertices.iter().map(|vertex| all_exact(vertex.as_ref())).collect::<Result<Vec<_>, _>>()?;
        let row = |axis: usize| {
            let steps = vertices[1..].iter().map(|vertex| &vertex[axis] - &vertices[0][axis]);
            [vertices[0][axis].clone()].into_iter().chain(steps).collect()
        };
        // The rows of the inverse are all barycentric coordinates but the first.
        let Ok(Map(mut weights)) = Map((0..dimension).map(row).collect()).inverse() else {
            return Self::empty(dimension);
        };
        let rest =
            |at: usize| weights.iter().fold(Rational::from(u8::from(at == 0)), |rest, row| rest - &row[at]);
        weights.push((0..=dimension).map(rest).collect());
        let half =
            |row: &Vec<Rational>| (row[1..].iter().map(|slope| -slope).collect::<Vec<_>>(), row[0].clone());
        Self::from_half_spaces(dimension, weights.iter().map(half))
    }

    /// The points that a region covers. Its rings may cross and overlap.
    pub fn from_region(region: &Region, fill: FillRule) -> Result<Self, Error> {
        Ok(Self::new(import::region(region, fill)?))
    }

    /// The points that a closed mesh covers. Its faces may cross and overlap, and a warped one counts as
    /// its triangles. If the mesh is known to be valid, [`FillRule::EvenOdd`] gives the same sooner.
    pub fn from_mesh(mesh: &Mesh, fill: FillRule) -> Result<Self, Error> {
        Ok(Self::new(import::mesh(mesh, fill)?))
    }

    /// The polysolid that some polyfaces generate, each given in its hyperplane's own coordinates, and
    /// that has the given [colour](Self::colour). Those in one hyperplane are united.
    ///
    /// If they are not decomposing and generating, the error is [`Error::Dangling`] or [`Error::OddCycle`].
    pub fn from_polyfaces(
        dimension: usize,
        colour: bool,
        polyfaces: impl IntoIterator<Item = (Hyperplane, Self)>,
    ) -> Result<Self, Error> {
        within_limit(dimension)?;
        let checked = |(plane, face): (Hyperplane, Self)| {
            same_dimension(dimension, plane.dimension())?;
            same_dimension(dimension - 1, face.dimension())?;
            Ok((plane, face.root))
        };
        let polyfaces = polyfaces.into_iter().map(checked).collect::<Result<Vec<_>, Error>>()?;
        Ok(Self::new(polyfaces::generated(dimension, colour, &polyfaces)?))
    }
}
