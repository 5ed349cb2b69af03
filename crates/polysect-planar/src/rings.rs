//! All operands' rings in one array, cleaned and divided into runs.

use std::ops::Range;

use polysect_geometry::{FillRule, Region};
use polysect_spatial::{Extent, HAS_THREADS, Id, IdVec, concat, filled, for_each_part, id};

use crate::error::{Error, LIMIT};
use crate::geometry::{Line, Point};
use crate::options::Options;
use crate::sources::{OperandId, Source, sources, with_operands};

/// Edges in a run. Longer runs are fewer to move, and more often have to be divided.
const RUN_LENGTH: usize = 32;
/// Points that one task copies: enough to outweigh starting it.
const TASK_SIZE: usize = 1 << 14;

id! {
    /// An edge, numbered as the vertex that it leaves. Edges are in the order of their rings.
    pub(crate) struct EdgeId;
    /// Rings are in the order of their layers.
    pub(crate) struct RingId;
    /// Rings that share a winding number: a polygon under the rule `Auto`, and otherwise an operand.
    /// Layers are in the order of their operands.
    pub(crate) struct LayerId;
}

impl EdgeId {
    #[inline(always)]
    pub fn plus(self, count: usize) -> Self {
        Self::new(self.index() + count)
    }
}

/// A ring of at least three edges, none of zero length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ring {
    /// Its edges are `start..end`, and the point at `end` repeats that at `start`.
    pub start: EdgeId,
    pub end: EdgeId,
    pub layer: LayerId,
    /// By how much the winding number is greater on its left: one, unless it stands for copies.
    pub weight: i32,
}

impl Ring {
    #[inline(always)]
    pub fn edges(&self) -> Range<usize> {
        self.start.index()..self.end.index()
    }

    #[inline(always)]
    pub fn after(&self, edge: EdgeId) -> EdgeId {
        if edge.plus(1) == self.end { self.start } else { edge.plus(1) }
    }

    #[inline(always)]
    pub fn before(&self, edge: EdgeId) -> EdgeId {
        EdgeId::new((if edge == self.start { self.end } else { edge }).index() - 1)
    }
}

/// Consecutive edges of a ring, and a box around what matters of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub extent: Extent<2>,
    pub start: EdgeId,
    pub end: EdgeId,
    pub ring: RingId,
    pub layer: LayerId,
}

impl Run {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.end.index() - self.start.index()
    }

    #[inline(always)]
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> + Clone + use<> {
        EdgeId::range(self.start.index()..self.end.index())
    }
}

#[derive(Debug, Default)]
pub(crate) struct Rings {
    /// There may be unused points between rings.
    pub points: Vec<Point>,
    pub list: IdVec<RingId, Ring>,
    pub runs: Vec<Run>,
    pub layer_operands: IdVec<LayerId, OperandId>,
    pub operands: usize,
    /// How a layer's winding number is read. It is never `Auto`.
    pub fill: FillRule,
    pub keep_junctions: bool,
    /// Whether some rings are only the chains that meet a box.
    pub is_excerpt: bool,
}

impl Rings {
    pub fn new(operands: &[&Region], options: &Options) -> Result<Self, Error> {
        let mut rings = Self::default();
        rings.read(operands, options).map(|()| rings)
    }

    /// Replaces the contents with the operands, as the options would have them read.
    pub fn read(&mut self, operands: &[&Region], options: &Options) -> Result<(), Error> {
        with_operands(operands, options, |operands| {
            let length = operands.iter().map(|region| region.coordinates().len() + region.ring_count()).sum();
            let is_finite = self.copy(sources(operands, options.fill), length, options)?;
            self.operands = operands.len();
            Ok(is_finite.then_some(()))
        })
    }

    /// Replaces the contents with some rings, and tells whether their coordinates are finite. The `length` counts
    /// their points, and one more for each ring.
    #[inline]
    pub fn copy<'a>(
        &mut self,
        sources: impl Iterator<Item = Source<'a>>,
        length: usize,
        options: &Options,
    ) -> Result<bool, Error> {
        if length >= LIMIT {
            return Err(Error::TooLarge("vertices"));
        }
        self.keep_junctions = options.keep_junctions;
        self.is_excerpt = false;
        self.fill = if options.fill == FillRule::Auto { FillRule::EvenOdd } else { options.fill };
        self.list.as_mut_vec().clear();
        self.runs.clear();
        self.layer_operands.as_mut_vec().clear();

        let (mut is_finite, mut placed, mut start, mut last) = (true, Vec::new(), 0, None);
        let is_one_task = length < TASK_SIZE || !HAS_THREADS;
        if is_one_task {
            self.points.resize(length, [0.0; 2]);
        }
        sources.for_each(|Source { points, operand, polygon }| {
            if last.replace((operand, polygon)) != Some((operand, polygon)) {
                self.layer_operands.push(operand);
            }
            let ring = Placed {
                points,
                layer: LayerId::new(self.layer_operands.len() - 1),
                start: EdgeId::new(start),
            };
            if is_one_task {
                is_finite &= ring.copy(&mut self.points[start..], &mut self.list, &mut self.runs);
            } else {
                placed.push(ring);
            }
            start += points.len() + 1;
        });
        self.operands = last.map_or(0, |(operand, _)| operand.index() + 1);
        Ok(if is_one_task { is_finite } else { self.copy_in_tasks(&placed, length) })
    }

    /// Tells whether all coordinates are finite.
    fn copy_in_tasks(&mut self, sources: &[Placed], length: usize) -> bool {
        let tasks: Vec<_> =
            sources.chunk_by(|a, b| a.start.index() / TASK_SIZE == b.start.index() / TASK_SIZE).collect();
        let lengths = tasks.iter().map(|task| task[task.len() - 1].end() - task[0].start.index());
        self.points = filled([0.0; 2], length);
        let copies = for_each_part(&mut self.points, lengths, |task, space| {
            let (sources, first) = (tasks[task], tasks[task][0].start.index());
            let mut rings = IdVec::with_capacity(sources.len());
            let mut runs = Vec::with_capacity(sources.len() + space.len() / RUN_LENGTH);
            let mut copy = |source: &Placed| {
                source.copy(&mut space[source.start.index() - first..], &mut rings, &mut runs)
            };
            sources.iter().all(&mut copy).then_some((rings, runs))
        });
        let mut all_runs = Vec::new();
        self.list.as_mut_vec().reserve(sources.len());
        for copy in copies {
            let Some((rings, mut runs)) = copy else { return false };
            runs.iter_mut().for_each(|run| run.ring = RingId::new(self.list.len() + run.ring.index()));
            self.list.as_mut_vec().extend_from_slice(&rings);
            all_runs.push(runs);
        }
        self.runs = concat(all_runs);
        true
    }

    /// The winding number nearest to zero at which a layer covers a point.
    pub fn unit_winding(&self) -> i32 {
        if self.fill == FillRule::Negative { -1 } else { 1 }
    }

    #[inline(always)]
    pub fn start_of(&self, edge: EdgeId) -> Point {
        self.points[edge.index()]
    }

    #[inline(always)]
    pub fn line(&self, edge: EdgeId) -> &Line {
        &self.points[edge.index()..edge.index() + 2].as_chunks().0[0]
    }

    /// Both ends of each of a run's edges.
    #[inline(always)]
    pub fn points_of(&self, run: &Run) -> &[Point] {
        &self.points[run.start.index()..run.end.index() + 1]
    }

    /// One edge of a run, as a run.
    #[inline(always)]
    pub fn single_edge(&self, run: &Run, edge: EdgeId) -> Run {
        Run {
            extent: Extent::of(*self.line(edge)).clipped(&run.extent),
            start: edge,
            end: edge.plus(1),
            ..*run
        }
    }
}

/// A ring as it is given, and where it goes.
struct Placed<'a> {
    points: &'a [Point],
    layer: LayerId,
    start: EdgeId,
}

impl Placed<'_> {
    fn end(&self) -> usize {
        self.start.index() + self.points.len() + 1
    }

    /// Copies it without repeated points, and closes it. Tells whether its coordinates are finite.
    #[inline]
    fn copy(&self, target: &mut [Point], rings: &mut IdVec<RingId, Ring>, runs: &mut Vec<Run>) -> bool {
        let Self { points, start, layer } = *self;
        let (mut count, mut last, mut zeros, mut whole) = (0, [f64::NAN; 2], [0.0; 2], Extent::EMPTY);
        for &point in points {
            target[count] = point;
            count += usize::from((point[0] != last[0]) | (point[1] != last[1]));
            zeros = [zeros[0] + 0.0 * point[0], zeros[1] + 0.0 * point[1]];
            whole = whole.joined(&Extent::point(point));
            last = point;
        }
        count -= usize::from(count > 1 && last == points[0]);
        target[count] = target[0];
        if count >= 3 {
            let ring = rings.push(Ring { start, end: start.plus(count), layer, weight: 1 });
            if count <= RUN_LENGTH {
                runs.push(Run { extent: whole, start, end: start.plus(count), ring, layer });
            } else {
                for from in (0..count).step_by(RUN_LENGTH) {
                    let to = count.min(from + RUN_LENGTH);
                    let extent = Extent::of(target[from..=to].iter().copied());
                    runs.push(Run { extent, start: start.plus(from), end: start.plus(to), ring, layer });
                }
            }
        }
        zeros == [0.0; 2]
    }
}
