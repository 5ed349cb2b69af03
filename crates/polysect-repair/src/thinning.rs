//! Fewer vertices in a mesh of triangles.
//!
//! A vertex is merged into a neighbour, so none is made up. Each triangle carries a bound on how far it is from
//! the surface that it stands for, and a merge adds a bound on how far it moves the triangles around the vertex.
//! If those are graphs over one plane before and after, that is the thickness of their vertices along its normal.
//! On a crease the vertex first goes to the new edge, which parts them into two such patches.

use polysect_geometry::nalgebra::Vector3;
use polysect_geometry::{Mesh, ShapeError};
use polysect_predicates::{orient2d, orient3d};

type Point = Vector3<f64>;

/// The cheap merges go first, since they leave more room for the others.
const STAGES: [f64; 4] = [0.0, 1.0 / 16.0, 1.0 / 4.0, 1.0];
/// A triangle whose area is a smaller share of its sides' product may be turned over, for all that floats tell.
const FLAT: f64 = 1e-9;

/// A closed mesh with fewer vertices, within `distance` of what it was. At 0, only vertices that lie flat go.
///
/// Its faces are triangles. Parts that are nearer to each other than twice the distance may now cross, which a
/// union resolves.
///
/// ```
/// use polysect_geometry::Mesh;
///
/// let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 6.0], [1.0, 1.0, -0.01]];
/// let dented = Mesh::from_polygons(corners, [[0, 4, 1], [1, 4, 2], [2, 4, 0], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// assert_eq!(polysect_repair::thin_mesh(&dented, 0.1)?.volume(), 16.0);
/// # Ok::<(), polysect_geometry::ShapeError>(())
/// ```
pub fn thin_mesh(mesh: &Mesh, distance: f64) -> Result<Mesh, ShapeError> {
    let mesh = mesh.triangulated();
    let mut surface = Surface::new(mesh.coordinates(), mesh.as_triangles().unwrap_or_default());
    for share in &STAGES[..if distance > 0.0 { STAGES.len() } else { 1 }] {
        let mut pending: Vec<_> = (0..surface.points.len() as u32).collect();
        while !pending.is_empty() {
            pending = surface.pass(&pending, share * distance);
        }
    }
    let (mut points, mut numbers) = (Vec::new(), vec![None; surface.points.len()]);
    let mut number = |vertex: u32| {
        *numbers[vertex as usize].get_or_insert_with(|| {
            points.push(mesh.coordinates()[vertex as usize]);
            points.len() as u32 - 1
        })
    };
    let triangles =
        surface.triangles.iter().flatten().map(|triangle| triangle.corners.map(&mut number)).collect();
    Mesh::from_triangles(points, triangles)
}

#[derive(Clone, Copy)]
struct Triangle {
    corners: [u32; 3],
    error: f64,
}

struct Surface {
    points: Vec<Point>,
    triangles: Vec<Option<Triangle>>,
    /// The triangles at each vertex.
    stars: Vec<Vec<usize>>,
}

impl Surface {
    fn new(points: &[[f64; 3]], triangles: &[[u32; 3]]) -> Self {
        let mut stars = vec![Vec::new(); points.len()];
        for (at, corners) in triangles.iter().enumerate() {
            corners.iter().for_each(|&corner| stars[corner as usize].push(at));
        }
        let triangles = triangles.iter().map(|&corners| Some(Triangle { corners, error: 0.0 })).collect();
        Self { points: points.iter().map(|&point| point.into()).collect(), triangles, stars }
    }

    fn star(&self, vertex: u32) -> impl Iterator<Item = Triangle> {
        self.stars[vertex as usize].iter().filter_map(|&at| self.triangles[at])
    }

    /// Removes vertices of which no two are neighbours, and gives those around them.
    fn pass(&mut self, vertices: &[u32], limit: f64) -> Vec<u32> {
        let mut changed = std::collections::BTreeSet::new();
        for &vertex in vertices {
            if !changed.contains(&vertex)
                && let Some(ring) = self.ring(vertex)
                && let Some((error, target)) = self.best_merge(vertex, &ring, limit)
            {
                self.merge(vertex, target, error);
                changed.extend(ring);
            }
        }
        changed.into_iter().collect()
    }

    /// The neighbours in order, if they make one loop.
    fn ring(&self, vertex: u32) -> Option<Vec<u32>> {
        let opposite = |Triangle { corners, .. }| {
            let at = corners.iter().position(|&corner| corner == vertex).unwrap_or(0);
            (corners[(at + 1) % 3], corners[(at + 2) % 3])
        };
        let mut edges: Vec<_> = self.star(vertex).map(opposite).collect();
        edges.sort_unstable();
        let (first, next) =
            (edges.first()?.0, |from| Some(edges[edges.binary_search_by_key(&from, |it| it.0).ok()?].1));
        let others =
            std::iter::successors(next(first), |&from| next(from)).take_while(|&corner| corner != first);
        let ring: Vec<_> = [first].into_iter().chain(others.take(edges.len())).collect();
        (ring.len() == edges.len() && ring.len() > 2 && next(ring[ring.len() - 1]) == Some(first))
            .then_some(ring)
    }

    /// The error that the triangles would have, and the neighbour.
    fn best_merge(&self, vertex: u32, ring: &[u32], limit: f64) -> Option<(f64, u32)> {
        let before = self.star(vertex).map(|triangle| triangle.error).fold(0.0, f64::max);
        let (apex, mut turned) = (self.points[vertex as usize], ring.to_vec());
        let mut best = None::<(f64, u32)>;
        for _ in ring {
            turned.rotate_left(1);
            let points: Vec<_> = turned.iter().map(|&corner| self.points[corner as usize]).collect();
            let error = movement(apex, &points).map(|moved| before + moved);
            if let Some(error) =
                error.filter(|&error| error <= limit && best.is_none_or(|best| error < best.0))
                && self.stays_manifold(vertex, &turned)
            {
                best = Some((error, turned[0]));
                if error == before {
                    break;
                }
            }
        }
        best
    }

    /// Whether merging into the first of the ring makes no edge or triangle that is there already.
    fn stays_manifold(&self, vertex: u32, ring: &[u32]) -> bool {
        let far = &ring[2..ring.len() - 1];
        self.star(ring[0]).filter(|triangle| !triangle.corners.contains(&vertex)).all(
            |Triangle { corners, .. }| {
                !corners.iter().any(|corner| far.contains(corner))
                    && !corners.iter().all(|corner| ring.contains(corner))
            },
        )
    }

    fn merge(&mut self, vertex: u32, target: u32, error: f64) {
        for at in std::mem::take(&mut self.stars[vertex as usize]) {
            let Some(Triangle { corners, .. }) = self.triangles[at].take() else { continue };
            if corners.contains(&target) {
                corners.iter().for_each(|&corner| self.stars[corner as usize].retain(|&other| other != at));
            } else {
                let corners = corners.map(|corner| if corner == vertex { target } else { corner });
                self.triangles[at] = Some(Triangle { corners, error });
                self.stars[target as usize].push(at);
            }
        }
    }
}

/// How far the fan around `apex` moves at most, if that goes to the first of its ring.
fn movement(apex: Point, ring: &[Point]) -> Option<f64> {
    let closed: Vec<_> = ring.iter().chain(&ring[..1]).copied().collect();
    let foot = |end: Point| {
        let along = end - ring[0];
        let share = (along.dot(&(apex - ring[0])) / along.norm_squared()).clamp(0.0, 1.0);
        let is_in_line = [[0, 1], [1, 2], [2, 0]].iter().all(|axes| {
            let [a, b, c] = [ring[0], end, apex].map(|point| axes.map(|axis| point[axis]));
            orient2d(a, b, c).is_zero()
        });
        if is_in_line && 0.0 < share && share < 1.0 { apex } else { ring[0] + along * share }
    };
    let feet = (1..ring.len()).map(|at| (at, foot(ring[at])));
    let (end, foot) =
        feet.min_by(|a, b| (a.1 - apex).norm_squared().total_cmp(&(b.1 - apex).norm_squared()))?;
    let halves = thickness(foot, &closed[..=end], ring[0]).zip(thickness(foot, &closed[end..], ring[0]));
    let on_crease = halves.map(|(a, b)| (foot - apex).norm() + a.max(b));
    [thickness(apex, &closed, ring[0]), on_crease].into_iter().flatten().reduce(f64::min)
}

/// How far the fans over a `rim` from `old` and from `new` are apart, if both are graphs over one plane.
fn thickness(old: Point, rim: &[Point], new: Point) -> Option<f64> {
    let sides = |apex: Point| rim.windows(2).map(move |ends| [ends[0] - apex, ends[1] - apex]);
    let kept = || sides(new).filter(|sides| !sides.contains(&Point::zeros()));
    let Some(base) = rim.windows(2).find(|ends| !ends.contains(&new)) else { return Some(0.0) };
    let normal = kept().map(|[a, b]| a.cross(&b)).sum::<Point>().try_normalize(0.0)?;
    let lean = |[a, b]: [Point; 2]| normal.dot(&a.cross(&b)) / (a.norm() * b.norm());
    if !kept().all(|sides| lean(sides) > FLAT) || sides(old).any(|sides| lean(sides) < -FLAT) {
        return None;
    }
    let all = || rim.iter().copied().chain([old]);
    if all().all(|point| orient3d(new, base[0], base[1], point).is_zero()) {
        return Some(0.0);
    }
    let heights = || all().map(|point| normal.dot(&(point - new)));
    Some((heights().fold(0.0, f64::max) - heights().fold(0.0, f64::min)).max(f64::MIN_POSITIVE))
}
