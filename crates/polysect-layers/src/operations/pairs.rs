//! Booleans of one feature with another, at a cost that follows the smaller of the two.

use polysect_geometry::{Operation, Region};
use polysect_planar::{self as planar, Prepared};
use polysect_spatial::Extent;

use super::error::Error;
use super::finish::finish;
use super::tasks::{each, extents};
use crate::Feature;
use polysect_planar::Options;

/// A region of fewer vertices is read about as fast as it is searched.
const LEAST_PREPARED: usize = 48;
/// Preparing a region costs about as much as this many booleans with it.
const LEAST_USES: usize = 4;

/// The features on one side of many pairs. Those that meet many smaller ones are indexed.
pub(super) struct Side<'a> {
    features: &'a [Feature],
    pub extents: Vec<Extent<2>>,
    prepared: Vec<Option<Prepared>>,
    options: &'a planar::Options,
}

impl<'a> Side<'a> {
    pub fn new(features: &'a [Feature], options: &'a planar::Options) -> Result<Self, Error> {
        Ok(Self { features, extents: extents(features)?, prepared: Vec::new(), options })
    }

    pub fn operand(&self, at: usize) -> Operand<'_> {
        let prepared = self.prepared.get(at).and_then(Option::as_ref);
        Operand {
            region: &self.features[at].region,
            extent: &self.extents[at],
            prepared,
            options: self.options,
        }
    }

    /// Each pair has a position here, and one on the `other` side.
    pub fn prepare(&mut self, other: &Side, pairs: impl Iterator<Item = [usize; 2]>) -> Result<(), Error> {
        let mut uses = vec![0; self.features.len()];
        pairs.for_each(|[own, partner]| {
            uses[own] += usize::from(self.operand(own).outweighs(other.operand(partner)))
        });
        let prepare = |at: usize| Prepared::new([&self.features[at].region], self.options);
        self.prepared =
            each(uses.len(), |at| Ok((uses[at] >= LEAST_USES).then(|| prepare(at)).transpose()?))?;
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    region: &'a Region,
    extent: &'a Extent<2>,
    prepared: Option<&'a Prepared>,
    options: &'a planar::Options,
}

impl<'a> Operand<'a> {
    fn outweighs(self, other: Operand) -> bool {
        self.region.coordinates().len() >= LEAST_PREPARED.max(other.region.coordinates().len())
    }

    fn index_for(self, other: Operand) -> Option<&'a Prepared> {
        self.prepared.filter(|_| self.outweighs(other))
    }

    pub fn intersection(self, other: Operand) -> Result<Region, Error> {
        Ok(if !self.extent.meets(other.extent) {
            Region::new()
        } else if let Some(index) = other.index_for(self) {
            index.clip(self.region)?
        } else if let Some(index) = self.index_for(other) {
            index.clip(other.region)?
        } else {
            planar::boolean(Operation::Intersection, [self.region, other.region], self.options)?
        })
    }

    /// Rounded once, however many `others` there are.
    pub fn difference<'b>(self, others: impl Iterator<Item = Operand<'b>>) -> Result<Region, Error> {
        let near: Vec<_> = others.filter(|other| self.extent.meets(other.extent)).collect();
        let mut cutting = Vec::with_capacity(near.len());
        for &other in &near {
            // An index tells quickly if a large neighbour need not be read.
            let index = other.index_for(self).filter(|_| near.len() > 1);
            if index.map(|index| index.clip(self.region)).transpose()?.is_none_or(|part| !part.is_empty()) {
                cutting.push(other);
            }
        }
        if let [only] = cutting[..]
            && let Some(index) = only.index_for(self)
        {
            return Ok(index.erase(self.region)?);
        }
        let regions = [self.region].into_iter().chain(cutting.iter().map(|other| other.region));
        Ok(planar::boolean(Operation::Difference, regions, self.options)?)
    }
}

/// One boolean for each pair of a position in `a` and one in `b`, on all threads. Only polygons count.
///
/// A large feature that is in many pairs of an intersection, or is taken from many, is indexed once. Each
/// pair has its tolerance and its grid to itself.
///
/// ```
/// use polysect_layers::{Feature, Options, combine};
/// use polysect_geometry::{Operation, Region};
///
/// let plots = [0.0, 2.0].map(|x| Feature::from(Region::rectangle([x, 0.0], [x + 2.0, 2.0])));
/// let flood = [Feature::from(Region::rectangle([1.0, 0.0], [9.0, 1.0]))];
/// let wet = combine(Operation::Intersection, [&plots, &flood], &[[0, 0], [1, 0]], &Options::default())?;
/// assert_eq!([wet[0].region.area(), wet[1].region.area()], [1.0, 2.0]);
/// # Ok::<(), polysect_layers::Error>(())
/// ```
pub fn combine(
    operation: Operation,
    [a, b]: [&[Feature]; 2],
    pairs: &[[usize; 2]],
    options: &Options,
) -> Result<Vec<Feature>, Error> {
    if let Some(&[i, j]) = pairs.iter().find(|&&[i, j]| i >= a.len() || j >= b.len()) {
        return Err(Error::OutOfRange(if i >= a.len() { i } else { j }));
    }
    let (planar, is_exact) = (options.clone().with_grid(0.0), options.tolerance.fixed() == Some(0.0));
    let (mut first, mut second) = (Side::new(a, &planar)?, Side::new(b, &planar)?);
    if is_exact && operation == Operation::Intersection {
        first.prepare(&second, pairs.iter().copied())?;
    }
    if is_exact && matches!(operation, Operation::Intersection | Operation::Difference) {
        second.prepare(&first, pairs.iter().map(|&[i, j]| [j, i]))?;
    }
    each(pairs.len(), |at| {
        let [i, j] = pairs[at];
        let mut result = [Feature::from(match operation {
            Operation::Intersection if is_exact => first.operand(i).intersection(second.operand(j))?,
            Operation::Difference if is_exact => {
                first.operand(i).difference([second.operand(j)].into_iter())?
            }
            _ => planar::boolean(operation, [&a[i].region, &b[j].region], &planar)?,
        })];
        finish(&mut result, [&a[i], &b[j]], options)?;
        let [result] = result;
        Ok(result)
    })
}
