//! Chooses the merges.

use polysect_predicates::vectors::{area_normal, dot, scaled, vector};
use polysect_predicates::{orient2d, orient3d};
use polysect_spatial::{NONE, checkpoint};

use super::fit::{Fit, moved_normal};
use super::surface::{Fan, Surface};
use super::{Merge, Point};

/// How many of its neighbours a vertex tries to merge into.
const TRIES: usize = 4;
/// Of merges that move the surface alike, the shorter keeps the triangles in better shape. This weighs its length.
const SHAPE: f64 = 1e-4;
/// Merges into a neighbour are quick, and take this share of the square of the distance. The rest is left for merges
/// in the middle, which make more even triangles.
const QUICK_SHARE: f64 = 0.5;

pub(super) struct Passes<'a> {
    /// Scaled so that their products stay in range.
    pub points: &'a [Point],
    pub is_free: &'a [bool],
    pub is_repeated: &'a [bool],
}

impl Passes<'_> {
    /// Removes the vertices that lie flat, by their `exact` places.
    pub fn merge_flat(&self, exact: &[Point], surface: &mut Surface) {
        self.run(surface, |surface, fan| {
            self.flat_target(exact, surface, fan).map(|target| surface.merge(fan, target)).is_some()
        });
    }

    /// Thins a surface within a distance of the original, given the square of that, and tells how.
    pub fn thin(&self, surface: &mut Surface, fit: &mut Fit, limit: f64) -> Vec<Merge> {
        let (mut merges, mut ranked, mut both) = (Vec::new(), Vec::new(), Fan::default());
        for (limit, is_quick) in [(QUICK_SHARE * limit, true), (limit, false)] {
            self.run(surface, |surface, fan| {
                self.rank(fan, &mut ranked);
                let best = ranked.first().filter(|_| !is_quick).map(|entry| entry.1);
                let in_middle =
                    best.and_then(|best| self.merge_in_middle(surface, fit, [fan, &mut both], best, limit));
                let merge = in_middle.or_else(|| {
                    fit.start();
                    let mut targets = ranked.iter().take(TRIES).map(|entry| entry.1);
                    let target =
                        targets.find(|&at| fit.allows(fan, at, limit) && self.can_merge(surface, fan, at))?;
                    fit.commit(&fan.spokes);
                    surface.merge(fan, target);
                    Some(Merge { from: fan.centre, into: fan.rim[target], at: fan.rim[target] })
                });
                merges.extend(merge);
                merge.is_some()
            });
        }
        merges
    }

    /// Replaces a fan's centre and a neighbour by a vertex that was removed between them, if one fits. The fan then is
    /// that vertex's.
    fn merge_in_middle(
        &self,
        surface: &mut Surface,
        fit: &mut Fit,
        [fan, both]: [&mut Fan; 2],
        target: usize,
        limit: f64,
    ) -> Option<Merge> {
        let (from, into) = (fan.centre, fan.rim[target]);
        let gone = surface.gather_both(fan, target, both).filter(|_| self.is_free[into as usize])?;
        let at = fit.middle(surface, both, gone, limit).filter(|_| surface.can_merge(fan, target))?;
        fit.commit(both.spokes.iter().chain(&gone));
        surface.merge(fan, target);
        surface.replace(into, at);
        surface.gather(at, fan);
        Some(Merge { from, into, at })
    }

    /// Offers each free vertex's fan to `merge`, until that makes no more. Those of one pass are not neighbours, so that
    /// the surface coarsens evenly.
    fn run(&self, surface: &mut Surface, mut merge: impl FnMut(&mut Surface, &mut Fan) -> bool) {
        let mut pending =
            Vec::from_iter((0..self.points.len() as u32).filter(|&at| self.is_free[at as usize]));
        let (mut fan, mut changed_in, mut changed) =
            (Fan::default(), vec![NONE; self.points.len()], Vec::new());
        for pass in 0.. {
            checkpoint();
            for &vertex in &pending {
                if changed_in[vertex as usize] != pass
                    && surface.gather(vertex, &mut fan)
                    && merge(surface, &mut fan)
                {
                    let vertices = fan.rim.iter().chain([&fan.centre]);
                    for &other in vertices.filter(|&&other| self.is_free[other as usize]) {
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
