//! Centroids, inertia and connected parts of valid shapes.

use nalgebra::{SMatrix, SVector};
use polysect_spatial::{Extent, Lists, ascending, cyclic_pairs, distinct, pair_key};

use crate::{Face, Mesh, Region};

/// The mass properties of a shape of unit density.
///
/// ```
/// let moments = polysect_geometry::Mesh::cuboid([0.0; 3], [2.0; 3]).moments().unwrap();
/// assert!((moments.centroid[0] - 1.0).abs() < 1e-12 && (moments.inertia[0][0] - 16.0 / 3.0).abs() < 1e-12);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Moments {
    /// The centre of mass.
    pub centroid: Vec<f64>,
    /// The rows of the inertia tensor about the centroid: the integral of `|r|² I - r rᵀ`.
    pub inertia: Vec<Vec<f64>>,
}

/// Coordinates about a shape's middle, scaled by a power of two so that nothing overflows early.
struct Frame<const D: usize> {
    origin: SVector<f64, D>,
    scale: f64,
}

impl<const D: usize> Frame<D> {
    fn around(points: impl Iterator<Item = [f64; D]>) -> Self {
        let extent = Extent::of(points);
        Self { origin: extent.centre().into(), scale: extent.unit_scale() }
    }

    fn local(&self, point: [f64; D]) -> SVector<f64, D> {
        (SVector::from(point) - self.origin) * self.scale
    }

    /// Sums over signed simplices, each given by its determinant and its corners other than the origin.
    fn moments(&self, simplices: impl Iterator<Item = (f64, [SVector<f64, D>; D])>) -> Option<Moments> {
        let (mut mass, mut first, mut second) =
            (0.0, SVector::<f64, D>::zeros(), SMatrix::<f64, D, D>::zeros());
        for (weight, corners) in simplices {
            let sum: SVector<f64, D> = corners.iter().sum();
            mass += weight;
            first += sum * weight;
            second +=
                corners.iter().fold(sum * sum.transpose(), |all, corner| all + corner * corner.transpose())
                    * weight;
        }
        let (n, factorial) = (D as f64, (1..=D).product::<usize>() as f64);
        let centroid = first / (mass * (n + 1.0));
        let spread = (second / ((n + 1.0) * (n + 2.0)) - centroid * centroid.transpose() * mass) / factorial;
        let inertia =
            (0..D + 2).fold(SMatrix::identity() * spread.trace() - spread, |inertia, _| inertia / self.scale);
        (mass != 0.0).then(|| Moments {
            centroid: (self.origin + centroid / self.scale).as_slice().to_vec(),
            inertia: inertia.map(|x| x + 0.0).as_slice().chunks(D).map(<[f64]>::to_vec).collect(),
        })
    }
}

impl Region {
    /// The mass properties, if there is any area. Outlines must run counter-clockwise and holes clockwise.
    pub fn moments(&self) -> Option<Moments> {
        let frame = Frame::around(self.coordinates.iter().copied());
        let edges = self.rings().flat_map(cyclic_pairs).map(|edge| edge.map(|point| frame.local(point)));
        frame.moments(edges.map(|[p, q]| (p.perp(&q), [p, q])))
    }
}

impl Mesh {
    fn frame<'a>(&self, indices: impl Iterator<Item = &'a u32>) -> Frame<3> {
        Frame::around(indices.map(|&index| self.coordinates[index as usize]))
    }

    /// The tetrahedra from the frame's origin to a fan over the face.
    fn cones(&self, frame: &Frame<3>, face: Face) -> impl Iterator<Item = (f64, [SVector<f64, 3>; 3])> {
        face.edges().map(move |[from, to]| {
            let [a, b, c] =
                [face.indices()[0], from, to].map(|index| frame.local(self.coordinates[index as usize]));
            (a.dot(&(b - a).cross(&(c - a))), [a, b, c])
        })
    }

    /// The mass properties of a closed mesh, if it has any volume.
    pub fn moments(&self) -> Option<Moments> {
        if self.has_bent_face() {
            return self.triangulated().moments();
        }
        let frame = self.frame(self.indices().iter());
        frame.moments(self.faces().flat_map(|face| self.cones(&frame, face)))
    }

    /// The number of pairs of vertices that an edge joins.
    pub fn edge_count(&self) -> usize {
        distinct(self.faces().flat_map(Face::edges).map(ascending).map(pair_key)).len()
    }

    /// The number of shells that face outwards. In a result of polysect, that is the number of
    /// connected parts of the interior.
    pub fn component_count(&self) -> usize {
        let (shells, count) = self.shells();
        let is_outward = |faces: &&[u32]| {
            let faces = faces.iter().map(|&face| self.face_at(face as usize));
            let frame = self.frame(faces.clone().flat_map(Face::indices));
            faces.flat_map(|face| self.cones(&frame, face)).map(|cone| cone.0).sum::<f64>() > 0.0
        };
        Lists::grouped(count, shells.into_iter().zip(0..)).iter().filter(is_outward).count()
    }
}
