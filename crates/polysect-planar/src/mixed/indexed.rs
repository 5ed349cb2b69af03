//! A figure with a tree of boxes along each of its rings and paths.

use std::ops::Range;
use std::sync::OnceLock;

use polysect_geometry::{FillRule, Region};
use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent};

use super::reach::Reach;
use crate::error::Error;
use crate::figure::{Collection, Figure};
use crate::geometry::{Line, Point, winding_change};
use crate::index::may_meet;

/// The edges that share the smallest box. Passing them one by one costs as much as a level of the tree.
const RUN_LENGTH: usize = 8;

/// A figure that is ready to be an operand, once or many times. Threads can share it.
///
/// Its index is built by the first call that needs it, in linear time. From then on a call costs what the
/// other operand and the edges near it do. Nothing is rounded beforehand, so results are the same whether
/// or not an operand is used again.
#[derive(Debug)]
pub struct Indexed<'a> {
    figure: Figure<'a>,
    extent: Extent<2>,
    size: usize,
    trees: OnceLock<Trees>,
    reach: OnceLock<Reach>,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    /// Of the polygon at this position.
    Ring(usize),
    Path,
    Point,
}

/// A ring, a path or a point.
#[derive(Clone, Copy, Debug)]
struct Chain<'a> {
    kind: Kind,
    points: &'a [Point],
    /// The position of its root among the boxes.
    root: usize,
}

/// Consecutive runs of a chain. A node's box is followed by all of its first half, and then its second.
#[derive(Clone, Copy)]
struct Node {
    position: usize,
    first_run: usize,
    runs: usize,
}

/// Where a chain is: its position among the figure's of its kind, and that of its root among the boxes.
#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: Kind,
    position: usize,
    root: usize,
}

#[derive(Debug)]
struct Trees {
    entries: Vec<Entry>,
    boxes: Vec<Extent<2>>,
    /// Of the entries.
    tree: BoxTree<2>,
}

/// A figure with its trees.
#[derive(Clone, Copy)]
struct Index<'a> {
    figure: Figure<'a>,
    trees: &'a Trees,
}

impl Node {
    fn halves(self) -> Option<[Self; 2]> {
        let Self { position, first_run, runs } = self;
        let half = runs / 2;
        (half > 0).then_some([
            Self { position: position + 1, first_run, runs: half },
            Self { position: position + 2 * half, first_run: first_run + half, runs: runs - half },
        ])
    }
}

impl Chain<'_> {
    /// A single point counts as one edge without length.
    fn edge_count(&self) -> usize {
        if matches!(self.kind, Kind::Ring(_)) { self.points.len() } else { (self.points.len() - 1).max(1) }
    }

    fn root(&self) -> Node {
        Node { position: self.root, first_run: 0, runs: self.edge_count().div_ceil(RUN_LENGTH) }
    }

    fn edges(&self, node: Node) -> Range<usize> {
        node.first_run * RUN_LENGTH..self.edge_count().min((node.first_run + node.runs) * RUN_LENGTH)
    }

    /// The line from the start of the first of some edges to the end of the last.
    #[inline]
    fn chord(&self, edges: Range<usize>) -> Line {
        [self.points[edges.start], self.points[if edges.end == self.points.len() { 0 } else { edges.end }]]
    }
}

/// A stretch of a chain, as a search sees it.
struct Stretch {
    chord: Line,
    extent: Extent<2>,
    /// If so, it is one edge.
    is_wanted: bool,
}

impl Entry {
    fn chain(self, figure: Figure<'_>) -> Chain<'_> {
        let Self { kind, position, root } = self;
        let points = match (kind, figure.region) {
            (Kind::Ring(_), Some(region)) => {
                &region.coordinates()[region.ring_offsets()[position]..region.ring_offsets()[position + 1]]
            }
            (Kind::Path, _) => &figure.paths[position],
            _ => &figure.points[position..=position],
        };
        Chain { kind, points, root }
    }
}

impl Trees {
    fn new(figure: Figure) -> Self {
        let polygons = figure.region.map_or(&[][..], Region::polygon_offsets).windows(2).enumerate();
        let rings =
            polygons.flat_map(|(at, span)| (span[0]..span[1]).map(move |ring| (Kind::Ring(at), ring)));
        let paths = (0..figure.paths.len()).map(|path| (Kind::Path, path));
        let points = (0..figure.points.len()).map(|point| (Kind::Point, point));
        let mut entries = Vec::new();
        let mut boxes = Vec::new();
        for (kind, position) in rings.chain(paths).chain(points) {
            let entry = Entry { kind, position, root: boxes.len() };
            let chain = entry.chain(figure);
            if !chain.points.is_empty() {
                boxes.resize(boxes.len() + 2 * chain.root().runs - 1, Extent::EMPTY);
                fill(&chain, chain.root(), &mut boxes);
                entries.push(entry);
            }
        }
        let tree = BoxTree::new(entries.iter().map(|entry| boxes[entry.root]), usize::MAX);
        Self { entries, boxes, tree }
    }
}

impl<'a> Index<'a> {
    fn chain(&self, number: usize) -> Chain<'a> {
        self.trees.entries[number].chain(self.figure)
    }

    /// Whether `found` holds for any chain whose box is `wanted`.
    fn any_chain(&self, wanted: &impl Fn(&Extent<2>) -> bool, mut found: impl FnMut(usize) -> bool) -> bool {
        let mut is_found = false;
        self.trees.tree.search(
            &mut is_found,
            |is_found, extent| !is_found && wanted(extent),
            |is_found, chain| *is_found = found(chain as usize),
        );
        is_found
    }

    /// Shows `found` a node's edges in order, until it holds. Those in a box that is not `wanted` are one stretch.
    fn any_stretch(
        &self,
        chain: &Chain,
        node: Node,
        wanted: &impl Fn(&Extent<2>) -> bool,
        found: &mut impl FnMut(Stretch) -> bool,
    ) -> bool {
        let extent = self.trees.boxes[node.position];
        if !wanted(&extent) {
            return found(Stretch { chord: chain.chord(chain.edges(node)), extent, is_wanted: false });
        }
        if let Some(halves) = node.halves() {
            return halves.into_iter().any(|half| self.any_stretch(chain, half, wanted, found));
        }
        chain.edges(node).any(|edge| {
            let chord = chain.chord(edge..edge + 1);
            let extent = Extent::of(chord);
            found(Stretch { chord, extent, is_wanted: wanted(&extent) })
        })
    }

    /// Whether `found` holds for any edge whose box is `wanted`.
    fn any_edge(&self, wanted: &impl Fn(&Extent<2>) -> bool, mut found: impl FnMut(Line) -> bool) -> bool {
        self.any_chain(wanted, |at| {
            let chain = &self.chain(at);
            self.any_stretch(chain, chain.root(), wanted, &mut |it| it.is_wanted && found(it.chord))
        })
    }
}

fn fill(chain: &Chain, node: Node, boxes: &mut [Extent<2>]) -> Extent<2> {
    boxes[node.position] = match node.halves() {
        Some([first, second]) => fill(chain, first, boxes).joined(&fill(chain, second, boxes)),
        None => {
            let edges = chain.edges(node);
            Extent::of(chain.points[edges.clone()].iter().copied()).joined(&Extent::of(chain.chord(edges)))
        }
    };
    boxes[node.position]
}

/// Two threads may both make the value. If one waited instead, a task that it had taken on might be the one
/// that the other waits for.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl<'a> Indexed<'a> {
    /// Fails if a coordinate is not finite.
    pub fn new(figure: impl Into<Figure<'a>>) -> Result<Self, Error> {
        let figure: Figure = figure.into();
        let mut extent = Extent::EMPTY;
        let mut size = 0;
        let mut is_finite = true;
        figure.coordinates().for_each(|point| {
            extent = extent.joined(&Extent::point(point));
            size += 1;
            is_finite &= point[0].is_finite() & point[1].is_finite();
        });
        let mut numbered = figure.coordinates().enumerate().take_while(|_| !is_finite);
        match numbered.find(|(_, point)| !point.iter().all(|x| x.is_finite())) {
            Some((index, point)) => Err(Error::NotFinite { operand: 0, index, point }),
            None => Ok(Self { figure, extent, size, trees: OnceLock::new(), reach: OnceLock::new() }),
        }
    }

    /// Its parts, as they were given.
    pub fn figure(&self) -> Figure<'a> {
        self.figure
    }

    /// The box around its vertices.
    pub fn extent(&self) -> &Extent<2> {
        &self.extent
    }

    /// Whether an edge of one passes through an edge of the other, away from the ends of both. The search
    /// ends at the first such pair.
    pub fn has_edge_across(&self, other: &Indexed) -> bool {
        let parts = |[a, b]: Line, [c, d]: Line| (orient2d(a, b, c) * orient2d(a, b, d)).is_negative();
        self.first_pair(other, |own, its| parts(own, its) && parts(its, own)).is_some()
    }

    /// The number of its vertices.
    pub(super) fn size(&self) -> usize {
        self.size
    }

    pub(super) fn reach(&self) -> &Reach {
        cached(&self.reach, || Reach::of(self.figure))
    }

    fn index(&self) -> Index<'_> {
        Index { figure: self.figure, trees: cached(&self.trees, || Trees::new(self.figure)) }
    }

    /// An edge of each whose boxes meet, and which `test` accepts.
    pub(super) fn first_pair(&self, other: &Indexed, test: impl Fn(Line, Line) -> bool) -> Option<[Line; 2]> {
        let theirs = other.index();
        let is_near = |extent: &Extent<2>| theirs.any_edge(&|its| its.meets(extent), |_| true);
        let mut pair = None;
        self.index().any_edge(&is_near, |own| {
            let extent = Extent::of(own);
            theirs.any_edge(&|its| its.meets(&extent), |its| {
                pair = test(own, its).then_some([own, its]);
                pair.is_some()
            })
        });
        pair
    }

    /// Whether a box meets that of a ring, of a path's edge or of a point. All that it covers lies in those.
    pub(super) fn may_meet(&self, extent: &Extent<2>) -> bool {
        if !self.extent.meets(extent) {
            return false;
        } else if self.figure.is_only_polygons() && self.figure.region.is_some_and(|it| it.ring_count() == 1)
        {
            return true;
        }
        let index = self.index();
        let wanted = |own: &Extent<2>| own.meets(extent);
        index.any_chain(&wanted, |at| {
            let chain = &index.chain(at);
            matches!(chain.kind, Kind::Ring(_))
                || index.any_stretch(chain, chain.root(), &wanted, &mut |it| it.is_wanted)
        })
    }

    /// Whether it covers all of a box or none of it. There is no answer if an edge or a point may be in the box.
    pub(super) fn covers_box(&self, extent: &Extent<2>, fill: FillRule) -> Option<bool> {
        if !self.extent.meets(extent) {
            return Some(false);
        }
        let index = self.index();
        let wanted = |own: &Extent<2>| own.meets(extent);
        let far_left = [f64::NEG_INFINITY, extent.low[1]];
        let mut windings = Vec::new();
        let is_touched = index.any_chain(&wanted, |at| {
            let chain = &index.chain(at);
            let mut winding = 0;
            let is_touched = index.any_stretch(chain, chain.root(), &wanted, &mut |it| {
                winding += winding_change(&it.chord, far_left, 0, extent.low[0]);
                it.is_wanted && may_meet(it.chord, extent)
            });
            if let Kind::Ring(polygon) = chain.kind {
                windings.push((polygon, winding));
            }
            is_touched
        });
        let sum = |rings: &[(usize, i32)]| rings.iter().map(|ring| ring.1).sum::<i32>();
        if is_touched {
            None
        } else if fill == FillRule::Auto {
            windings.sort_unstable();
            Some(windings.chunk_by(|a, b| a.0 == b.0).any(|rings| sum(rings) % 2 != 0))
        } else {
            Some(fill.fills(sum(&windings)))
        }
    }

    /// A figure that is the same as this one outside all boxes that are not `wanted`, and lies in the boxes
    /// of the same rings. A box around a wanted one must be wanted too.
    pub(super) fn near(&self, wanted: impl Fn(&Extent<2>) -> bool) -> Collection {
        let index = self.index();
        let mut chains = Vec::new();
        index.any_chain(&wanted, |at| {
            chains.push(at);
            false
        });
        chains.sort_unstable();
        let mut near = Collection::default();
        let mut last_polygon = None;
        for chain in chains.into_iter().map(|at| index.chain(at)) {
            match chain.kind {
                Kind::Ring(polygon) if last_polygon.replace(polygon) == Some(polygon) => {
                    near.region.push_hole(shortened_ring(&index, &chain, &wanted))
                }
                Kind::Ring(_) => near.region.push_polygon(shortened_ring(&index, &chain, &wanted)),
                Kind::Path => add_wanted_stretches(&index, &chain, &wanted, &mut near.paths),
                Kind::Point => near.points.push(chain.points[0]),
            }
        }
        near
    }
}

/// Neighbouring stretches share one chord for as long as the box around them all is not wanted.
fn shortened_ring(index: &Index, ring: &Chain, wanted: &impl Fn(&Extent<2>) -> bool) -> Vec<Point> {
    let mut points = Vec::with_capacity(ring.points.len().min(8 * RUN_LENGTH));
    let mut skipped = None::<Extent<2>>;
    index.any_stretch(ring, ring.root(), wanted, &mut |it| {
        let longer = skipped.filter(|_| !it.is_wanted).map(|before| before.joined(&it.extent));
        skipped = longer.filter(|extent| !wanted(extent)).or_else(|| {
            points.push(it.chord[0]);
            (!it.is_wanted).then_some(it.extent)
        });
        false
    });
    points
}

fn add_wanted_stretches(
    index: &Index,
    path: &Chain,
    wanted: &impl Fn(&Extent<2>) -> bool,
    paths: &mut Vec<Vec<Point>>,
) {
    let mut is_open = false;
    index.any_stretch(path, path.root(), wanted, &mut |it| {
        match paths.last_mut() {
            _ if !it.is_wanted => {}
            Some(last) if is_open => last.push(it.chord[1]),
            _ => paths.push(it.chord.to_vec()),
        }
        is_open = it.is_wanted;
        false
    });
}
