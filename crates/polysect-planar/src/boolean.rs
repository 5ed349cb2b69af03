//! The stages of a boolean, in order.

use polysect_geometry::tally::{Rule, Tally};
use polysect_geometry::{Expression, Operation, Region};
use polysect_spatial::{concat, map_weighed};

use crate::cycles::region_of;
use crate::error::Error;
use crate::options::Options;
use crate::rings::Rings;
use crate::select::{select, with_rings};
use crate::sources::{OperandId, Source, sources, with_operands};
use crate::spare::{Spare, with_spare};
use crate::{clusters, decompose, lone, repeats};

/// Fewer rings are not worth sorting into clusters.
const FEWEST_RINGS: usize = 3;
/// The vertices of the clusters that one task works on.
const TASK_VERTICES: usize = 1 << 12;

thread_local! {
    static TALLY: Spare<Tally> = const { Spare::new(None) };
}

/// A result, and whether edges may touch: whether any that bear on it may meet otherwise than by crossing.
type Outcome = (Region, bool);

pub(crate) fn apply(rule: Rule, operands: &[&Region], options: &Options) -> Result<Outcome, Error> {
    match rule {
        // An expression would have to be simplified anew for each cluster, which cells do as they are split.
        Rule::Operation(operation)
            if operands.iter().map(|it| it.ring_count()).sum::<usize>() >= FEWEST_RINGS =>
        {
            with_operands(operands, options, |operands| by_clusters(operation, operands, options))
        }
        _ => with_rings(|rings| rings.read(operands, options).and_then(|()| as_a_whole(rule, rings))),
    }
}

fn as_a_whole(rule: Rule, rings: &mut Rings) -> Result<Outcome, Error> {
    repeats::merge(rings);
    let mut may_touch = false;
    let region = select(rings, |findings| {
        decompose::everywhere(rings, rule, findings);
        may_touch = findings.may_touch;
    })?;
    Ok((region, may_touch))
}

/// `None` if a coordinate is not finite.
fn by_clusters(
    operation: Operation,
    operands: &[&Region],
    options: &Options,
) -> Result<Option<Outcome>, Error> {
    let mut all = Vec::with_capacity(operands.iter().map(|region| region.ring_count()).sum());
    sources(operands, options.fill).for_each(|source| all.push(source));
    let Some(clusters) = clusters::find(&all) else { return Ok(None) };
    let job = Job { operation, operands: operands.len(), options, sources: &all };
    if clusters.len() == 1 && all.len() > lone::MOST_RINGS {
        return Ok(Some(if job.may_cover(&clusters[0]) {
            job.traced(&clusters[0])?
        } else {
            Outcome::default()
        }));
    } else if operands.iter().map(|region| region.coordinates().len()).sum::<usize>() < TASK_VERTICES {
        return job.clusters(clusters.iter()).map(Some);
    }
    let weights = clusters.iter().map(|rings| job.length(rings));
    let parts = map_weighed(weights, TASK_VERTICES, |range| job.clusters(range.map(|at| &clusters[at])));
    joined(Result::from_iter(parts)?).map(Some)
}

struct Job<'a> {
    operation: Operation,
    operands: usize,
    options: &'a Options,
    sources: &'a [Source<'a>],
}

impl Job<'_> {
    #[inline]
    fn length(&self, rings: &[u32]) -> usize {
        rings.iter().map(|&ring| self.sources[ring as usize].points.len() + 1).sum()
    }

    /// Whether the result can have anything in a cluster, by the operands that are there.
    #[inline]
    fn may_cover(&self, rings: &[u32]) -> bool {
        let operand = |ring: &u32| self.sources[*ring as usize].operand;
        match self.operation {
            Operation::Intersection => {
                rings.chunk_by(|a, b| operand(a) == operand(b)).count() == self.operands
            }
            Operation::Difference => operand(&rings[0]).index() == 0,
            _ => true,
        }
    }

    /// The operands that are there are numbered anew, which changes no operation that may cover anything.
    #[inline]
    fn sources_of(&self, members: &[u32]) -> impl ExactSizeIterator<Item = Source<'_>> {
        let (mut last, mut count) = (None, 0);
        members.iter().map(|&ring| self.sources[ring as usize]).map(move |source| {
            count += usize::from(last.replace(source.operand) != Some(source.operand));
            Source { operand: OperandId::new(count - 1), ..source }
        })
    }

    fn traced(&self, members: &[u32]) -> Result<Outcome, Error> {
        with_rings(|rings| {
            rings.copy(self.sources_of(members), self.length(members), self.options)?;
            as_a_whole(Rule::Operation(self.operation), rings)
        })
    }

    /// Adds a cluster's polygons if its rings meet nothing, and tells whether that is so.
    #[inline]
    fn add_lone(&self, members: &[u32], result: &mut Region) -> bool {
        match members {
            &[ring] => lone::add_ring(self.sources[ring as usize].points, self.options.fill, result),
            _ => with_spare(&TALLY, |tally| {
                lone::add_rings(self.sources_of(members), (self.operation, self.options.fill), tally, result)
            }),
        }
    }

    fn clusters<'c>(
        &self,
        clusters: impl ExactSizeIterator<Item = &'c [u32]> + Clone,
    ) -> Result<Outcome, Error> {
        let (points, rings) = clusters
            .clone()
            .fold((0, 0), |(points, rings), members| (points + self.length(members), rings + members.len()));
        let (mut all, mut may_touch) = (Region::with_capacity(points.min(2 * TASK_VERTICES), rings), false);
        for members in clusters.filter(|members| self.may_cover(members)) {
            if !self.add_lone(members, &mut all) {
                let (region, touches) = self.traced(members)?;
                if all.is_empty() && region.coordinates().len() > TASK_VERTICES {
                    all = region;
                } else {
                    all.append(&region);
                }
                may_touch |= touches;
            }
        }
        Ok((all, may_touch))
    }
}

fn joined(parts: Vec<Outcome>) -> Result<Outcome, Error> {
    let count = |each: fn(&Region) -> usize| {
        let mut offsets = Vec::with_capacity(1 + parts.iter().map(|part| each(&part.0)).sum::<usize>());
        offsets.push(0);
        offsets
    };
    let (mut ring_offsets, mut polygon_offsets) = (count(Region::ring_count), count(Region::polygon_count));
    let (mut coordinates, may_touch) = (Vec::new(), parts.iter().any(|part| part.1));
    for (points, rings, polygons) in parts.into_iter().map(|part| part.0.into_parts()) {
        let (earlier_points, earlier_rings) = (ring_offsets[ring_offsets.len() - 1], ring_offsets.len() - 1);
        ring_offsets.extend(rings[1..].iter().map(|end| earlier_points + end));
        polygon_offsets.extend(polygons[1..].iter().map(|end| earlier_rings + end));
        coordinates.push(points);
    }
    Ok((region_of(concat(coordinates), ring_offsets, polygon_offsets)?, may_touch))
}

/// One operation on any number of operands.
///
/// Each thread keeps its buffers between calls, so a small call allocates little but its result.
///
/// ```
/// use polysect_planar::{Options, boolean};
/// use polysect_geometry::{Operation, Region};
///
/// let plate = Region::rectangle([0.0, 0.0], [4.0, 4.0]);
/// let window = Region::rectangle([1.0, 1.0], [2.0, 3.0]);
/// let frame = boolean(Operation::Difference, [&plate, &window], &Options::default())?;
/// assert_eq!((frame.ring_count(), frame.area()), (2, 14.0));
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Region>,
    options: &Options,
) -> Result<Region, Error> {
    apply(Rule::Operation(operation), &Vec::from_iter(operands), options).map(|(region, _)| region)
}

/// The result of an expression, rounded once.
///
/// ```
/// use polysect_planar::{Options, evaluate};
/// use polysect_geometry::{Expression, Region};
///
/// let bars = [0.0, 1.0, 2.0].map(|x| Region::rectangle([x, 0.0], [x + 2.0, 1.0]));
/// let [a, b, c] = Expression::operands();
/// assert_eq!(evaluate(&((a | c) - b), &bars, &Options::default())?.area(), 2.0);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
pub fn evaluate<'a>(
    expression: &Expression,
    operands: impl IntoIterator<Item = &'a Region>,
    options: &Options,
) -> Result<Region, Error> {
    let operands = Vec::from_iter(operands);
    apply(Rule::of(expression, operands.len())?, &operands, options).map(|(region, _)| region)
}

/// Operands that are read, checked and snapped once, and then answer every operation.
///
/// Each result splits the plane only as far as that result needs.
///
/// ```
/// use polysect_planar::{Decomposition, Options};
/// use polysect_geometry::{Expression, Operation, Region};
///
/// let squares = [Region::rectangle([0.0, 0.0], [2.0, 2.0]), Region::rectangle([1.0, 1.0], [3.0, 3.0])];
/// let both = Decomposition::new(&squares, &Options::default())?;
/// assert_eq!(both.result(Operation::Union)?.area(), 7.0);
/// let [first, second] = Expression::operands();
/// assert_eq!(both.evaluate(&(second - first))?.area(), 3.0);
/// # Ok::<(), polysect_planar::Error>(())
/// ```
#[derive(Debug)]
pub struct Decomposition {
    rings: Rings,
}

impl Decomposition {
    /// Of any number of operands.
    pub fn new<'a>(operands: impl IntoIterator<Item = &'a Region>, options: &Options) -> Result<Self, Error> {
        let mut rings = Rings::new(&Vec::from_iter(operands), options)?;
        repeats::merge(&mut rings);
        Ok(Self { rings })
    }

    /// The result of one operation.
    pub fn result(&self, operation: Operation) -> Result<Region, Error> {
        self.select(Rule::Operation(operation))
    }

    /// The result of an expression, rounded once.
    pub fn evaluate(&self, expression: &Expression) -> Result<Region, Error> {
        self.select(Rule::of(expression, self.rings.operands)?)
    }

    fn select(&self, rule: Rule) -> Result<Region, Error> {
        select(&self.rings, |findings| decompose::everywhere(&self.rings, rule, findings))
    }

    /// Checks the invariants of its rings, and gives the first that is broken as an [`Error::Internal`].
    ///
    /// Debug builds assert these in every call, with those of each cell and of each small result.
    pub fn check(&self) -> Result<(), Error> {
        self.rings.check()
    }
}
