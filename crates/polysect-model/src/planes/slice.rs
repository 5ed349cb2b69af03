//! Many level sections of a mesh, in time for the mesh and the sections together.
//!
//! Each triangle is put in the list of every height that it reaches. The layers are then independent.

use polysect_predicates::{Construction, Construction3, Plane, orient3d};
use polysect_spatial::{Lists, cyclic_pairs, map_each_if, tabulate};
use polysect_topology::{FillRule, Mesh, Operation, Region};

use super::{chains, finite_triangles};
use crate::error::{Error, require};

/// The most pairs of a triangle and a height that it reaches. Their rings take some gigabytes.
const CUT_LIMIT: u64 = 400_000_000;
/// Fewer cuts than this take less time than waking a thread.
const WORTH_THREADS: u64 = 1 << 11;

/// The valid region in which a closed mesh meets the plane at each height. Faces in a plane belong to it.
///
/// Each vertex is the float nearest to where an edge passes the plane. The fill rule says what the mesh
/// covers, so its shells may overlap.
///
/// ```
/// use polysect_model::{Part, slice};
///
/// let pyramid = Part::cylinder(4.0, 4.0, 0.0, 4, false).to_mesh()?;
/// let layers = slice(&pyramid, &[0.0, 2.0, 5.0], Default::default())?;
/// assert_eq!(Vec::from_iter(layers.iter().map(|layer| layer.area())), [32.0, 8.0, 0.0]);
/// # Ok::<(), polysect_model::Error>(())
/// ```
pub fn slice(mesh: &Mesh, heights: &[f64], fill: FillRule) -> Result<Vec<Region>, Error> {
    require(heights.iter().all(|height| height.is_finite()), "the height of a slice must be finite")?;
    let (points, triangles) = (mesh.coordinates(), finite_triangles(mesh)?);
    let mut sorted = heights.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.dedup();
    // For each vertex, how many heights are below it, and how many are not above it.
    let ranks = tabulate(points.len(), |vertex| {
        let z = points[vertex][2];
        let below = sorted.partition_point(|&height| height < z);
        [below as u32, below as u32 + u32::from(sorted.get(below) == Some(&z))]
    });
    let spans = tabulate(triangles.len(), |triangle| {
        let [a, b, c] = triangles[triangle].map(|vertex| ranks[vertex as usize]);
        a[0].min(b[0]).min(c[0])..a[1].max(b[1]).max(c[1])
    });
    let cut_count: u64 = spans.iter().map(|span| span.len() as u64).sum();
    require(cut_count <= CUT_LIMIT, "the layers pass the limit of 400 million edges")?;
    let entries = spans
        .iter()
        .zip(0u32..)
        .flat_map(|(span, triangle)| span.clone().map(move |layer| (layer, triangle)));
    let reaching = Lists::grouped(sorted.len(), entries);

    let fill = if fill == FillRule::Auto { FillRule::NonZero } else { fill };
    let options = polysect_planar::Options::default().with_fill(fill);
    let layer = |&height: &f64| {
        let list = &reaching[sorted.partition_point(|&other| other < height)];
        let layer =
            Layer { points, height, triangles: list.iter().map(|&at| triangles[at as usize]).collect() };
        Ok(polysect_planar::boolean(Operation::Union, &layer.sides()?, &options)?)
    };
    map_each_if(cut_count > WORTH_THREADS, heights.iter().collect(), layer).into_iter().collect()
}

/// The triangles that reach one height.
struct Layer<'a> {
    points: &'a [[f64; 3]],
    height: f64,
    triangles: Vec<[u32; 3]>,
}

/// A triangle's part of a ring. Each edge is given from its lower end.
struct Cut {
    /// The edge on which the triangle goes down through the plane, and that on which it comes up.
    edges: [[u32; 2]; 2],
}

impl Cut {
    /// The corner that is not on one of the two edges.
    fn opposite(&self, edge: usize) -> u32 {
        let (own, other) = (self.edges[edge], self.edges[1 - edge]);
        if other[0] == own[0] { other[1] } else { other[0] }
    }
}

impl Layer<'_> {
    fn at(&self, vertex: u32) -> [f64; 3] {
        self.points[vertex as usize]
    }

    /// The rings just above the plane and, if a vertex lies in it, also those just below.
    fn sides(&self) -> Result<Vec<Region>, Error> {
        let is_touched =
            self.triangles.as_flattened().iter().any(|&vertex| self.at(vertex)[2] == self.height);
        let mut sides = vec![self.rings(|z| z > self.height)?];
        if is_touched {
            sides.push(self.rings(|z| z >= self.height)?);
        }
        Ok(sides)
    }

    fn rings(&self, is_above: impl Fn(f64) -> bool) -> Result<Region, Error> {
        let cut = |&corners: &[u32; 3]| {
            let above = corners.map(|vertex| is_above(self.at(vertex)[2]));
            // The corner that is alone on its side.
            let lone = match above {
                [a, b, c] if a == b && b == c => return None,
                [_, b, c] if b == c => 0,
                [a, _, c] if a == c => 1,
                _ => 2,
            };
            let [a, b, c] = [0, 1, 2].map(|step| corners[(lone + step) % 3]);
            // A triangle with a corner twice starts and ends on one edge, and adds nothing.
            (b != c).then_some(Cut { edges: if above[lone] { [[b, a], [c, a]] } else { [[a, c], [a, b]] } })
        };
        let cuts: Vec<Cut> = self.triangles.iter().filter_map(cut).collect();
        let key = |[low, high]: [u32; 2]| u64::from(low) << 32 | u64::from(high);
        let (mut region, mut corners) = (Region::new(), Vec::new());
        for ring in chains::rings(&cuts, |cut| cut.edges.map(key))?.iter() {
            let pairs = cyclic_pairs(ring).map(|pair| pair.map(|at| &cuts[at as usize]));
            corners.extend(
                pairs.filter(|&pair| self.may_turn(pair)).map(|[before, _]| self.crossing(before.edges[1])),
            );
            corners.dedup();
            if corners.len() > 2 {
                region.push_polygon(corners.iter().copied());
            }
            corners.clear();
        }
        Ok(region)
    }

    /// False between two triangles in one plane, where a rounded corner would only bend a straight edge.
    fn may_turn(&self, [before, after]: [&Cut; 2]) -> bool {
        let [a, b] = before.edges[1].map(|end| self.at(end));
        let [c, d] = [before.opposite(1), after.opposite(0)].map(|corner| self.at(corner));
        let has_no_area = |corner| (0..3).all(|axis| Plane::Through([a, b, corner]).facing(axis).is_zero());
        !orient3d(a, b, c, d).is_zero() || has_no_area(c) || has_no_area(d)
    }

    fn crossing(&self, edge: [u32; 2]) -> [f64; 2] {
        let ends = edge.map(|end| self.at(end));
        let [x, y, _] = (ends.into_iter().find(|end| end[2] == self.height))
            .unwrap_or_else(|| Construction3::Slicing(ends, [0.0, 0.0, 1.0, self.height]).round().at);
        [x, y]
    }
}
