//! Tells which parts of an envelope are buried, so that they need not be cut.
//!
//! A triangle of the surface plus a ball inside the tool is convex, and is covered. So a triangle of the envelope is
//! buried if its corners are all that near to one triangle of the surface: its *witness*.

use polysect_geometry::Mesh;
use polysect_predicates::nearest::square_to_triangle;
use polysect_predicates::vectors::{dot, scaled, vector};
use polysect_spatial::{BoxTree, Extent, NONE, concat, cyclic_pairs, map_chunks, map_ranges, used_items};

use super::ball::Ball;
use super::envelope::Envelope;
use super::surface::{Surface, normal};
use crate::error::Error;

type Point = [f64; 3];

/// Points or triangles that one task judges.
const TASK_SIZE: usize = 1 << 11;
/// A triangle without one witness is quartered so many times, for each part to find its own.
const QUARTERINGS: u32 = 2;
/// A witness that is nearer by this share of the square is good enough, though another may be nearer still.
const AMPLE: f64 = 0.1;
/// As a share of the radius: above the tool's shear, and the rounding of a sum near the origin.
const NOISE: f64 = 1e-8;

/// A surface and the ball that is run over it, in a frame in which the ball's radius is one.
pub(super) struct Cover {
    origin: Point,
    scale: f64,
    triangles: Vec<[Point; 3]>,
    /// For each, by how much the square of a distance to it may be less than that to its nearest corner.
    slacks: Vec<f64>,
    tree: BoxTree<3>,
    /// The normal and the height of each of the ball's facets.
    planes: Vec<(Point, f64)>,
    /// The square of the distance within which a point is well buried.
    deep: f64,
    /// The square of the distance beyond which the ball does not reach.
    far: f64,
    /// How far rounding may have moved a point.
    noise: f64,
}

/// A point, and the nearest triangle if that buries it well.
#[derive(Clone, Copy)]
struct Witnessed {
    point: Point,
    witness: u32,
}

fn square_to_box(extent: &Extent<3>, point: Point) -> f64 {
    let gap = |axis: usize| {
        let (below, above) = (extent.low[axis] - point[axis], point[axis] - extent.high[axis]);
        let larger = if below > above { below } else { above };
        if larger > 0.0 { larger * larger } else { 0.0 }
    };
    gap(0) + gap(1) + gap(2)
}

fn square(from: Point, to: Point) -> f64 {
    dot(vector(from, to), vector(from, to))
}

/// No less than the square of the radius of the least ball around a triangle.
fn slack(&[a, b, c]: &[Point; 3]) -> f64 {
    square(a, b).max(square(b, c)).max(square(c, a)) / 3.0
}

impl Cover {
    pub fn new(surface: &Surface, ball: &Ball) -> Self {
        let extent = Extent::of(surface.points.iter().map(|&point| point.into()));
        let (origin, scale) = (extent.centre(), 1.0 / ball.radius);
        let local =
            |face: usize| surface.corners(face).map(|corner| scaled(vector(origin, corner.into()), scale));
        let triangles = Vec::from_iter((0..surface.triangles.len()).map(local));
        let planes = ball.tool.facets.iter().map(|facet| {
            let corners = facet.corners.map(|corner| ball.tool.points[corner] * scale);
            (normal(corners).into(), normal(corners).dot(&corners[0]))
        });
        Self {
            origin,
            scale,
            tree: BoxTree::new(triangles.iter().map(|&corners| Extent::of(corners)), usize::MAX),
            slacks: triangles.iter().map(slack).collect(),
            triangles,
            planes: planes.collect(),
            deep: ball.deep * ball.deep,
            far: ball.far * ball.far,
            noise: NOISE + 16.0 * f64::EPSILON * extent.magnitude() * scale,
        }
    }

    fn local(&self, point: Point) -> Point {
        scaled(vector(self.origin, point), self.scale)
    }

    /// The `hint` is a triangle that may be near, and so spares most of the search.
    fn witnessed(&self, point: Point, hint: u32) -> Witnessed {
        let try_out = |best: &mut (f64, u32), triangle: u32| {
            let corners @ [a, b, c] = self.triangles[triangle as usize];
            let reach = best.0 + self.slacks[triangle as usize];
            if (square(a, point) < reach) | (square(b, point) < reach) | (square(c, point) < reach)
                && let found = square_to_triangle(corners, point)
                && found < best.0
            {
                *best = (found, triangle);
            }
        };
        let mut best = (self.deep, NONE);
        if hint != NONE {
            try_out(&mut best, hint);
        }
        let may_improve = |best: &(f64, u32), extent: &Extent<3>| {
            best.0 > (1.0 - AMPLE) * self.deep && square_to_box(extent, point) < best.0
        };
        self.tree.search(&mut best, may_improve, try_out);
        Witnessed { point, witness: best.1 }
    }

    fn buries(&self, witness: u32, corner: &Witnessed) -> bool {
        witness == corner.witness
            || square_to_triangle(self.triangles[witness as usize], corner.point) < self.deep
    }

    fn is_buried(&self, corners @ [a, b, c]: [Witnessed; 3], quarterings: u32) -> bool {
        if corners.iter().any(|corner| corner.witness == NONE) {
            return false;
        } else if corners.iter().any(|own| corners.iter().all(|corner| self.buries(own.witness, corner))) {
            return true;
        }
        quarterings > 0 && {
            let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[from, to]| {
                let point = [0, 1, 2].map(|axis| 0.5 * from.point[axis] + 0.5 * to.point[axis]);
                let middle = Witnessed { point, witness: NONE };
                let known =
                    [from.witness, to.witness].into_iter().find(|&witness| self.buries(witness, &middle));
                known.map_or_else(|| self.witnessed(point, NONE), |witness| Witnessed { point, witness })
            });
            [[ab, bc, ca], [a, ab, ca], [b, bc, ab], [c, ca, bc]]
                .into_iter()
                .all(|part| self.is_buried(part, quarterings - 1))
        }
    }

    /// The triangles of an envelope that are not known to be buried. The sides of pieces are too, but for ties.
    pub fn without_buried(
        &self,
        Envelope { mesh: envelope, is_foot }: &Envelope,
        keeps_sides: bool,
    ) -> Result<Mesh, Error> {
        let point = |vertex: usize| self.local(envelope.coordinates()[vertex]);
        let witnesses = concat(map_ranges(is_foot.len(), TASK_SIZE, |vertices| {
            let mut hint = NONE;
            let witness = |vertex: usize| {
                let found = if is_foot[vertex] { NONE } else { self.witnessed(point(vertex), hint).witness };
                hint = if found == NONE { hint } else { found };
                found
            };
            vertices.map(witness).collect()
        }));
        let is_buried = |triangle: [usize; 3]| {
            if !keeps_sides && triangle.iter().any(|&vertex| is_foot[vertex]) {
                return true;
            }
            let mut heads =
                triangle.into_iter().filter(|&vertex| !is_foot[vertex]).map(|vertex| witnesses[vertex]);
            // A foot mostly shares the witness of what it is the foot of, so it is looked at last.
            let corner = |vertex: usize, hint: u32| match (Witnessed {
                point: point(vertex),
                witness: witnesses[vertex],
            }) {
                foot if is_foot[vertex] && self.buries(hint, &foot) => Witnessed { witness: hint, ..foot },
                foot if is_foot[vertex] => self.witnessed(foot.point, NONE),
                head => head,
            };
            heads.clone().all(|witness| witness != NONE)
                && heads
                    .next()
                    .is_some_and(|hint| self.is_buried(triangle.map(|at| corner(at, hint)), QUARTERINGS))
        };
        let mut kept = concat(map_chunks(envelope.indices().as_chunks::<3>().0, TASK_SIZE, |triangles| {
            triangles.iter().copied().filter(|triangle| !is_buried(triangle.map(|at| at as usize))).collect()
        }));
        let points = used_items(kept.as_flattened_mut(), |vertex| envelope.coordinates()[vertex]);
        Mesh::from_triangles(points, kept).map_err(|_| Error::Internal("an envelope has no mesh"))
    }

    /// Whether no place of the ball's own polyhedron holds a point by more than a margin.
    pub fn is_exposed(&self, point: Point, margin: f64) -> bool {
        let (point, margin, mut is_exposed) = (self.local(point), margin * self.scale + self.noise, true);
        if self.witnessed(point, NONE).witness != NONE {
            return false;
        }
        let is_near =
            |is_exposed: &bool, extent: &Extent<3>| *is_exposed && square_to_box(extent, point) < self.far;
        self.tree.search(&mut is_exposed, is_near, |is_exposed, triangle| {
            let corners = self.triangles[triangle as usize];
            if square_to_triangle(corners, point) < self.far {
                *is_exposed = !self.meets_ball(corners.map(|corner| vector(corner, point)), margin);
            }
        });
        is_exposed
    }

    /// Whether anything is left of a triangle once the ball's planes, moved in by a margin, have cut it.
    fn meets_ball(&self, triangle: [Point; 3], margin: f64) -> bool {
        let (mut polygon, mut rest) = (triangle.to_vec(), Vec::new());
        self.planes.iter().all(|&(normal, height)| {
            let beyond = |point: Point| dot(normal, point) - height + margin;
            if polygon.iter().all(|&point| beyond(point) < 0.0) {
                return true;
            }
            rest.clear();
            for [from, to] in cyclic_pairs(&polygon) {
                let (before, after) = (beyond(from), beyond(to));
                rest.extend((before < 0.0).then_some(from));
                if (before < 0.0) != (after < 0.0) {
                    rest.push(vector(scaled(vector(from, to), before / (after - before)), from));
                }
            }
            std::mem::swap(&mut polygon, &mut rest);
            !polygon.is_empty()
        })
    }
}
