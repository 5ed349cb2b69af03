//! Generalised winding numbers: the solid angle of any triangles about a point, in whole spheres.
//!
//! It is 1 inside a closed outward surface and 0 outside, and passes smoothly between the two across a hole
//! (Jacobson, Kavan and Sorkine-Hornung, 2013). Far clusters count as one dipole (Barill and others, 2018).

use nalgebra::Vector3;
use polysect_spatial::{Extent, join, largest_axis};

type Vector = Vector3<f64>;

/// A cluster is far from a point at this many of its radii. The sum is then off by some hundredths.
const FAR: f64 = 3.0;
const LEAF_SIZE: usize = 8;

#[derive(Clone, Copy, Default)]
struct Cluster {
    centre: Vector,
    radius: f64,
    /// The sum of the triangles' normals, each as long as its area.
    area: Vector,
}

/// The generalised winding number of any triangles: 1 inside a closed outward surface and 0 outside it,
/// and in between across a hole.
pub struct Winding {
    triangles: Vec<[Vector; 3]>,
    /// Each is followed by those of its first half, and then by those of its second.
    clusters: Vec<Cluster>,
    scale: f64,
}

fn cluster_count(triangles: usize) -> usize {
    2 * triangles.div_ceil(LEAF_SIZE).next_power_of_two() - 1
}

fn build(triangles: &mut [[Vector; 3]], clusters: &mut [Cluster]) {
    let Some((own, below)) = clusters.split_first_mut().filter(|_| !triangles.is_empty()) else { return };
    let extent = Extent::of(triangles.as_flattened().iter().map(|&corner| corner.into()));
    let area = triangles.iter().map(|[a, b, c]| 0.5 * (b - a).cross(&(c - a))).sum();
    *own = Cluster { centre: extent.centre().into(), radius: Vector::from(extent.half_size()).norm(), area };
    if below.is_empty() {
        return;
    }
    let (axis, middle) = (largest_axis(extent.half_size()), triangles.len() / 2);
    let place = |[a, b, c]: &[Vector; 3]| a[axis] + b[axis] + c[axis];
    triangles.select_nth_unstable_by(middle, |a, b| place(a).total_cmp(&place(b)));
    let (halves, below) = (triangles.split_at_mut(middle), below.split_at_mut(below.len() / 2));
    join(middle > 2048, || build(halves.0, below.0), || build(halves.1, below.1));
}

fn solid_angle(triangles: &[[Vector; 3]], clusters: &[Cluster], point: &Vector) -> f64 {
    let Some((own, below)) = clusters.split_first().filter(|_| !triangles.is_empty()) else { return 0.0 };
    let offset = own.centre - point;
    let distance = offset.norm();
    if distance > FAR * own.radius {
        return own.area.dot(&offset) / (distance * distance * distance);
    } else if below.is_empty() {
        // Van Oosterom and Strackee's formula.
        let angle = |corners: &[Vector; 3]| {
            let [a, b, c] = corners.map(|corner| corner - point);
            let [p, q, r] = [a, b, c].map(|spoke| spoke.norm());
            2.0 * a.dot(&b.cross(&c)).atan2(p * q * r + a.dot(&b) * r + b.dot(&c) * p + c.dot(&a) * q)
        };
        return triangles.iter().map(angle).sum();
    }
    let (halves, below) = (triangles.split_at(triangles.len() / 2), below.split_at(below.len() / 2));
    solid_angle(halves.0, below.0, point) + solid_angle(halves.1, below.1, point)
}

impl Winding {
    /// Builds a hierarchy of the triangles.
    pub fn new(points: &[[f64; 3]], triangles: impl Iterator<Item = [u32; 3]>) -> Self {
        let scale = Extent::of(points.iter().copied()).unit_scale();
        let corner = |vertex: u32| Vector::from(points[vertex as usize]) * scale;
        let mut triangles = Vec::from_iter(triangles.map(|triangle| triangle.map(corner)));
        let mut clusters = vec![Cluster::default(); cluster_count(triangles.len())];
        build(&mut triangles, &mut clusters);
        Self { triangles, clusters, scale }
    }

    /// An estimate of the winding number at a point.
    pub fn at(&self, point: Vector) -> f64 {
        solid_angle(&self.triangles, &self.clusters, &(point * self.scale)) / (4.0 * std::f64::consts::PI)
    }
}
