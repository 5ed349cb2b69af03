//! Fewer vertices in a surface of triangles, which may be open.
//!
//! A vertex is merged into a neighbour, so none is made up. First go those that lie exactly flat. Each further merge is
//! measured against the surface as it was then, so the whole distance can be used.

mod fit;
mod surface;

use polysect_predicates::vectors::{area_normal, dot, scaled, vector};
use polysect_predicates::{orient2d, orient3d};
use polysect_spatial::{Extent, NONE, checkpoint, first_equal_points};

use self::fit::{Fit, moved_normal};
use self::surface::{Fan, Surface};

type Point = [f64; 3];

/// How many of its neighbours a vertex tries to merge into.
const TRIES: usize = 6;
/// Of merges that move the surface alike, the shorter keeps the triangles in better shape. This weighs its length.
const SHAPE: f64 = 1e-4;

#[derive(Clone, Copy)]
struct Merge {
    from: u32,
    into: u32,
}

/// A surface with fewer vertices. It and the original are each within a distance of the other.
///
/// Parts that were nearer to each other than twice the distance may cross, until they are [restored](Self::restore).
///
/// ```
/// use polysect_geometry::thin::Thinning;
///
/// let points = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [1.0, 1.0, 0.01]];
/// let tent = [[0, 1, 3], [1, 2, 3], [2, 0, 3]];
/// assert_eq!(Thinning::new(&points, &tent, 0.1, |_| false).triangles().len(), 1);
/// assert_eq!(Thinning::new(&points, &tent, 0.001, |_| false).triangles().len(), 3);
/// ```
pub struct Thinning {
    /// Without the vertices that lie flat.
    original: Surface,
    current: Surface,
    merges: Vec<Merge>,
    vertices: usize,
}

impl Thinning {
    /// The points must be finite. Those stay that are fixed, that occur twice, or around which the surface is no disc.
    pub fn new(
        points: &[Point],
        triangles: &[[u32; 3]],
        distance: f64,
        is_fixed: impl Fn(usize) -> bool,
    ) -> Self {
        let mut is_free = Vec::from_iter((0..points.len()).map(|vertex| !is_fixed(vertex)));
        let mut is_repeated = vec![false; points.len()];
        for (vertex, first) in first_equal_points(points).into_iter().enumerate() {
            if first as usize != vertex {
                (is_free[vertex], is_free[first as usize]) = (false, false);
                (is_repeated[vertex], is_repeated[first as usize]) = (true, true);
            }
        }
        let scale = Extent::of(points.iter().copied()).unit_scale();
        let moderate = Vec::from_iter(points.iter().map(|&point| scaled(point, scale)));
        let passes = Passes { points: &moderate, is_free: &is_free, is_repeated: &is_repeated };

        let mut original = Surface::new(points.len(), triangles);
        passes.run(&mut original, |surface, fan| passes.flat_target(points, surface, fan));
        let (mut current, mut merges) = (original.clone(), Vec::new());
        let (mut fit, mut ranked) = (Fit::new(&moderate, &original, triangles.len()), Vec::new());
        if distance > 0.0 {
            let limit = (distance * scale).powi(2).min(f64::MAX.sqrt());
            passes.run(&mut current, |surface, fan| {
                passes.rank(fan, &mut ranked);
                fit.start();
                let mut targets = ranked.iter().take(TRIES).map(|entry| entry.1);
                let target =
                    targets.find(|&at| fit.allows(fan, at, limit) && passes.can_merge(surface, fan, at))?;
                fit.commit(fan);
                merges.push(Merge { from: fan.centre, into: fan.rim[target] });
                Some(target)
            });
        }
        Self { original, current, merges, vertices: points.len() }
    }

    /// The triangles that are left, on the original points.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        self.current.triangles().collect()
    }

    /// Undoes the merges into some vertices, and the later ones that built on those. Tells whether there were any.
    pub fn restore(&mut self, vertices: impl IntoIterator<Item = u32>) -> bool {
        let mut is_undone = vec![false; self.vertices];
        vertices.into_iter().for_each(|vertex| is_undone[vertex as usize] = true);
        for &Merge { from, into } in self.merges.iter().rev() {
            is_undone[from as usize] |= is_undone[into as usize];
        }
        // A merge holds only for the fan that it was measured on. The fan that it had is seen by repeating all.
        let (mut full, mut fan, count) = (self.original.clone(), Fan::default(), self.merges.len());
        let mut has_other_fan = vec![false; self.vertices];
        self.current = self.original.clone();
        self.merges.retain(|&Merge { from, into }| {
            let mut apply = |surface: &mut Surface| {
                surface.gather(from, &mut fan);
                let target = fan.rim.iter().position(|&vertex| vertex == into);
                target.filter(|&at| surface.can_merge(&fan, at)).map(|at| surface.merge(&fan, at)).is_some()
            };
            let is_kept =
                !is_undone[from as usize] && !has_other_fan[from as usize] && apply(&mut self.current);
            apply(&mut full);
            if !is_kept {
                fan.rim.iter().for_each(|&vertex| has_other_fan[vertex as usize] = true);
            }
            is_kept
        });
        self.merges.len() < count
    }
}

struct Passes<'a> {
    /// Scaled so that their products stay in range.
    points: &'a [Point],
    is_free: &'a [bool],
    is_repeated: &'a [bool],
}

impl Passes<'_> {
    /// Makes the merges that `choose` asks for, until there is none. Those of one pass are not neighbours, so that
    /// the surface coarsens evenly.
    fn run(&self, surface: &mut Surface, mut choose: impl FnMut(&Surface, &Fan) -> Option<usize>) {
        let mut pending =
            Vec::from_iter((0..self.points.len() as u32).filter(|&at| self.is_free[at as usize]));
        let (mut fan, mut changed_in, mut changed) =
            (Fan::default(), vec![NONE; self.points.len()], Vec::new());
        for pass in 0.. {
            checkpoint();
            for &vertex in &pending {
                if changed_in[vertex as usize] != pass
                    && surface.gather(vertex, &mut fan)
                    && let Some(target) = choose(surface, &fan)
                {
                    surface.merge(&fan, target);
                    for &other in fan.rim.iter().filter(|&&other| self.is_free[other as usize]) {
                        if std::mem::replace(&mut changed_in[other as usize], pass) != pass {
                            changed.push(other);
                        }
                    }
                }
            }
            if changed.is_empty() {
                return;
            }
            changed.sort_unstable();
            pending.clear();
            pending.append(&mut changed);
        }
    }

    /// Where a solid touches itself, a new edge between two such points could be one that its other side has too.
    fn can_merge(&self, surface: &Surface, fan: &Fan, target: usize) -> bool {
        let is_repeated = |vertex: u32| self.is_repeated[vertex as usize];
        !(is_repeated(fan.rim[target]) && fan.rim.iter().filter(|&&vertex| is_repeated(vertex)).count() > 1)
            && surface.can_merge(fan, target)
    }

    /// Lists the targets, from that which is nearest to the planes of the fan.
    fn rank(&self, fan: &Fan, ranked: &mut Vec<(f64, usize)>) {
        let (point, count) = (|at: usize| self.points[fan.rim[at] as usize], fan.rim.len());
        let (centre, mut quadric) = (self.points[fan.centre as usize], [[0.0; 3]; 3]);
        for at in 0..fan.spokes.len() {
            let normal = area_normal([centre, point(at), point(if at + 1 == count { 0 } else { at + 1 })]);
            for (row, factor) in quadric.iter_mut().zip(normal) {
                *row = vector(scaled(normal, -factor), *row);
            }
        }
        let weight = SHAPE * (quadric[0][0] + quadric[1][1] + quadric[2][2]);
        ranked.clear();
        ranked.extend(fan.targets().map(|at| {
            let step = vector(centre, point(at));
            (
                dot(step, [dot(quadric[0], step), dot(quadric[1], step), dot(quadric[2], step)])
                    + weight * dot(step, step),
                at,
            )
        }));
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }

    /// A neighbour that lies in the plane of every triangle of the fan, and in line with a border.
    fn flat_target(&self, exact: &[Point], surface: &Surface, fan: &Fan) -> Option<usize> {
        let (point, moderate) =
            (|vertex: u32| exact[vertex as usize], |vertex: u32| self.points[vertex as usize]);
        let is_in_line = |[i, j]: [usize; 2]| {
            let [a, b, c] =
                [fan.rim[0], fan.centre, fan.rim[fan.rim.len() - 1]].map(|at| [point(at)[i], point(at)[j]]);
            orient2d(a, b, c).is_zero()
        };
        if fan.is_open() && ![[0, 1], [1, 2], [2, 0]].into_iter().all(is_in_line) {
            return None;
        }
        fan.targets().find(|&target| {
            let (old, new) = (fan.centre, fan.rim[target]);
            let stays_flat = |(_, [a, b]): (_, [u32; 2])| {
                orient3d(point(old), point(a), point(b), point(new)).is_zero()
                    && moved_normal(moderate(old), moderate(new), [a, b].map(moderate)).is_some()
            };
            fan.kept(target).all(stays_flat) && self.can_merge(surface, fan, target)
        })
    }
}
