//! Fewer vertices in a surface of triangles, which may be open.
//!
//! The ends of an edge are merged into one of them, or into a vertex between them that went earlier, so none is made up.
//! First go those that lie exactly flat. Each further merge is measured against the surface as it was then, so the whole
//! distance can be used.

mod fit;
mod passes;
mod surface;

use polysect_predicates::vectors::scaled;
use polysect_spatial::{Extent, first_equal_points};

use self::fit::Fit;
use self::passes::Passes;
use self::surface::{Fan, Surface};

type Point = [f64; 3];

/// The two ends of an edge become one vertex.
#[derive(Clone, Copy)]
struct Merge {
    from: u32,
    into: u32,
    /// Either `into`, or a vertex that was removed earlier.
    at: u32,
}

impl Merge {
    /// Makes it if the surface allows, and tells whether it did. The fan then has the vertices of what has changed.
    fn apply(self, surface: &mut Surface, fan: &mut Fan) -> bool {
        surface.gather(self.from, fan);
        let target = fan.rim.iter().position(|&vertex| vertex == self.into);
        let Some(target) = target.filter(|&at| surface.can_merge(fan, at)) else { return false };
        surface.merge(fan, target);
        if self.at != self.into {
            debug_assert!(!surface.has_fan(self.at), "only a vertex that is gone can come back");
            surface.replace(self.into, self.at);
            surface.gather(self.at, fan);
        }
        true
    }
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
        passes.merge_flat(points, &mut original);
        let (mut current, mut merges) = (original.clone(), Vec::new());
        if distance > 0.0 {
            let limit = (distance * scale).powi(2).min(f64::MAX.sqrt());
            merges = passes.thin(&mut current, &mut Fit::new(&moderate, &original, triangles.len()), limit);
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
        for &Merge { from, into, at } in self.merges.iter().rev() {
            is_undone[from as usize] |= is_undone[at as usize];
            is_undone[into as usize] |= is_undone[at as usize];
        }
        // A merge holds only for the fans that it was measured on. The fans that it had are seen by repeating all.
        let (mut full, mut fan, count) = (self.original.clone(), Fan::default(), self.merges.len());
        let mut has_other_fan = vec![false; self.vertices];
        self.current = self.original.clone();
        self.merges.retain(|&merge| {
            let Merge { from, into, at } = merge;
            let has_its_fans = !has_other_fan[from as usize] && (at == into || !has_other_fan[into as usize]);
            let is_kept =
                !is_undone[from as usize] && has_its_fans && merge.apply(&mut self.current, &mut fan);
            merge.apply(&mut full, &mut fan);
            if !is_kept {
                fan.rim.iter().chain([&at]).for_each(|&vertex| has_other_fan[vertex as usize] = true);
            }
            is_kept
        });
        self.merges.len() < count
    }
}
