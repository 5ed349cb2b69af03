//! Carries attributes to the images and the parts of their faces.

use nalgebra::{Affine3, Matrix3, Vector3};
use polysect_geometry::triangulate::Triangulator;
use polysect_geometry::{Face, Mesh};
use polysect_predicates::orient3d;
use polysect_spatial::{concat, map_ranges};
use rustc_hash::FxHashMap;

use crate::attributes::Attribute;
use crate::scene::Group;

type Vector = Vector3<f64>;

/// Files hold attributes to about six digits. A polygon's that fit one linear map so well count as linear.
const LINEAR: f64 = 1e-5;
const TASK: usize = 1 << 13;

impl Group {
    /// The attribute of that name.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// Puts another mesh in place, whose faces lie where the old ones of the same positions did.
    pub fn replace_mesh(&mut self, mesh: Mesh) {
        if !self.attributes.is_empty() {
            let sources = Vec::from_iter((0..mesh.face_count()).map(|face| (0, face)));
            self.attributes = interpolated(&mesh, &[Some(self)], &sources);
        }
        self.mesh = mesh;
    }

    /// Moves its faces and their normals, but not its wires or instances.
    pub fn transform_faces(&mut self, map: &Affine3<f64>) {
        self.attributes = self.attributes_after(map);
        self.mesh = self.mesh.transformed(*map);
    }

    pub(crate) fn attributes_after(&self, map: &Affine3<f64>) -> Vec<Attribute> {
        let linear: Matrix3<f64> = map.matrix().fixed_view::<3, 3>(0, 0).into();
        let column = |at: usize| <[f64; 3]>::from(linear.column(at));
        let is_mirror = orient3d([0.0; 3], column(0), column(1), column(2)).is_negative();
        let for_normals =
            linear.try_inverse().filter(|_| linear != Matrix3::identity()).map(|it| it.transpose());
        let mut images = self.attributes.clone();
        for image in &mut images {
            image.values.resize(image.width * self.mesh.indices().len(), f64::NAN);
            if let Some(for_normals) = for_normals.filter(|_| image.is_normal()) {
                let normals = image.values.as_chunks_mut().0.iter_mut();
                normals.for_each(|normal| *normal = (for_normals * Vector::from(*normal)).normalize().into());
            }
            // A mirror reverses each loop.
            let mut rest = image.values.as_mut_slice();
            for corners in self.mesh.faces().filter(|_| is_mirror && image.width > 0).flat_map(Face::loops) {
                let own = rest.split_off_mut(..image.width * corners.len()).unwrap_or_default();
                own.reverse();
                own.chunks_mut(image.width).for_each(<[f64]>::reverse);
            }
        }
        images
    }

    /// Adds the attributes of `count` more corners.
    pub(crate) fn append_attributes(&mut self, more: &[Attribute], count: usize) {
        let known = self.mesh.indices().len();
        for other in more {
            if !self.attributes.iter().any(|own| own.is_like(other)) {
                self.attributes.push(Attribute::new(&other.name, other.width, Vec::new()));
            }
        }
        for own in &mut self.attributes {
            own.values.resize(own.width * known, f64::NAN);
            let other = more.iter().find(|other| other.is_like(own));
            own.values.extend_from_slice(other.map_or(&[], |other| &other.values));
            own.values.resize(own.width * (known + count), f64::NAN);
        }
    }

    /// The bits of all attributes of a face, if each is the same at all its corners.
    pub(crate) fn constant_attributes(&self, face: usize, bits: &mut Vec<u64>) -> bool {
        let corners = self.mesh.corners_of(face);
        self.attributes.iter().all(|attribute| {
            let first = attribute.at(corners.start);
            bits.push(first.map_or(0, <[f64]>::len) as u64);
            bits.extend(first.unwrap_or_default().iter().map(|value| value.to_bits()));
            corners.clone().all(|corner| attribute.at(corner) == first)
        })
    }

    fn corner(&self, corner: usize) -> Vector {
        self.mesh.coordinates()[self.mesh.indices()[corner] as usize].into()
    }

    /// The weights of a triangle's second and third corner at a point of its plane.
    fn weights(&self, triangle: [usize; 3], point: &Vector) -> [f64; 2] {
        let [a, b, c] = triangle.map(|corner| self.corner(corner));
        let scale = 1.0 / (b - a).amax().max((c - a).amax());
        let [u, v, w] = [b, c, *point].map(|end| (end - a) * scale);
        let normal = u.cross(&v);
        let weights = [w.cross(&v), u.cross(&w)].map(|part| part.dot(&normal) / normal.dot(&normal));
        if weights.iter().all(|weight| weight.is_finite()) { weights } else { [0.0; 2] }
    }

    /// Triangles of a polygon's corners. If the attributes are linear on it, its largest triangle is enough.
    fn tiles(&self, face: usize) -> Tiles {
        let (own, corners) = (self.mesh.face_at(face), self.mesh.corners_of(face));
        let mut triangles = Vec::new();
        Triangulator::default().face(own, self.mesh.coordinates(), &mut triangles);
        let corner_of = FxHashMap::from_iter(own.indices().iter().copied().zip(corners.clone()));
        let all = Vec::from_iter(triangles.iter().map(|triangle| triangle.map(|vertex| corner_of[&vertex])));
        let area = |triangle: &[usize; 3]| {
            let [a, b, c] = triangle.map(|corner| self.corner(corner));
            (b - a).cross(&(c - a)).amax()
        };
        let Some(&largest) = all.iter().max_by(|a, b| area(a).total_cmp(&area(b))) else {
            return Tiles::Pieces(all);
        };
        let fits = |corner: usize| {
            let weights = self.weights(largest, &self.corner(corner));
            self.attributes.iter().all(|attribute| {
                let own = attribute.at(corner).unwrap_or_default();
                blend(attribute, largest, weights)
                    .zip(own)
                    .all(|(guess, own)| (guess - own).abs() <= LINEAR * own.abs().max(1.0))
            })
        };
        if corners.into_iter().all(fits) { Tiles::Linear(largest) } else { Tiles::Pieces(all) }
    }
}

enum Tiles {
    Linear([usize; 3]),
    Pieces(Vec<[usize; 3]>),
}

/// At a corner of the triangle, it gives that corner's numbers bit for bit.
fn blend(attribute: &Attribute, triangle: [usize; 3], [s, t]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..attribute.width).map(move |at| {
        let [a, b, c] = triangle
            .map(|corner| attribute.values.get(attribute.width * corner + at).copied().unwrap_or(f64::NAN));
        match [s, t] {
            [1.0, 0.0] => b,
            [0.0, 1.0] => c,
            _ => a + s * (b - a) + t * (c - a),
        }
    })
}

/// The triangle that a point is deepest in, and its weights there. One outside all is taken to an edge.
fn locate(group: &Group, triangles: &[[usize; 3]], point: &Vector) -> Option<([usize; 3], [f64; 2])> {
    for &triangle in triangles {
        if let Some(at) = triangle.iter().position(|&corner| group.corner(corner) == *point) {
            return Some((triangle, [f64::from(at == 1), f64::from(at == 2)]));
        }
    }
    let depth = |[s, t]: [f64; 2]| s.min(t).min(1.0 - s - t);
    let found = triangles.iter().map(|&triangle| (triangle, group.weights(triangle, point)));
    let (triangle, [s, t]) = found.max_by(|a, b| depth(a.1).total_cmp(&depth(b.1)))?;
    let parts = [1.0 - s - t, s, t].map(|weight| weight.max(0.0));
    Some((triangle, [parts[1], parts[2]].map(|part| part / parts.iter().sum::<f64>())))
}

/// The attributes of a mesh, each of whose faces is part of a face of one of some groups.
pub fn interpolated(mesh: &Mesh, groups: &[Option<&Group>], sources: &[(usize, usize)]) -> Vec<Attribute> {
    let mut all = Vec::<Attribute>::new();
    for attribute in groups.iter().flatten().flat_map(|group| &group.attributes) {
        if !all.iter().any(|known| known.is_like(attribute)) {
            all.push(Attribute::new(&attribute.name, attribute.width, Vec::new()));
        }
    }
    if all.is_empty() {
        return all;
    }
    let of_group = |group: &Group, wanted| group.attributes.iter().position(|own| own.is_like(wanted));
    let positions = Vec::from_iter(
        groups.iter().map(|group| Vec::from_iter(all.iter().map(|wanted| of_group((*group)?, wanted)))),
    );
    let mut parts = map_ranges(mesh.face_count(), TASK, |faces| {
        let count = mesh.corners_of(faces.end - 1).end - mesh.corners_of(faces.start).start;
        let mut values =
            Vec::from_iter(all.iter().map(|attribute| Vec::with_capacity(attribute.width * count)));
        let (mut polygons, mut places) = (FxHashMap::default(), Vec::new());
        for position in faces {
            let (face, (operand, source)) =
                (mesh.face_at(position), sources.get(position).copied().unwrap_or((usize::MAX, 0)));
            let group = groups
                .get(operand)
                .copied()
                .flatten()
                .filter(|it| !it.attributes.is_empty() && source < it.mesh.face_count());
            let points =
                face.indices().iter().map(|&vertex| Vector::from(mesh.coordinates()[vertex as usize]));
            places.clear();
            match group.map(|group| (group, group.mesh.corners_of(source))) {
                None => {}
                Some((group, corners)) if corners.len() == 3 => {
                    let triangle = [0, 1, 2].map(|at| corners.start + at);
                    places.extend(points.map_while(|point| locate(group, &[triangle], &point)));
                }
                Some((group, _)) => {
                    match polygons.entry((operand, source)).or_insert_with(|| group.tiles(source)) {
                        Tiles::Linear(triangle) => {
                            places.extend(points.map(|point| (*triangle, group.weights(*triangle, &point))))
                        }
                        Tiles::Pieces(triangles) => {
                            places.extend(points.map_while(|point| locate(group, triangles, &point)))
                        }
                    }
                }
            }
            for (at, (wanted, values)) in all.iter().zip(&mut values).enumerate() {
                let start = values.len();
                if let Some(own) = group.and_then(|group| Some(&group.attributes[positions[operand][at]?])) {
                    places
                        .iter()
                        .for_each(|&(triangle, weights)| values.extend(blend(own, triangle, weights)));
                }
                values.resize(start + wanted.width * face.indices().len(), f64::NAN);
                if wanted.is_normal() {
                    align(mesh, face, values[start..].as_chunks_mut().0);
                }
            }
        }
        values
    });
    for (at, attribute) in all.iter_mut().enumerate() {
        attribute.values = concat(parts.iter_mut().map(|part| std::mem::take(&mut part[at])).collect());
    }
    all.retain(|attribute| attribute.values.iter().any(|value| !value.is_nan()));
    all
}

/// Gives a face's normals length 1, and turns them with a face that a difference has turned over.
fn align(mesh: &Mesh, face: Face, normals: &mut [[f64; 3]]) {
    let Some(&origin) = face.indices().first() else { return };
    let outward: Vector = mesh.fan(face, origin, 1.0).map(|[a, b, c]| (b - a).cross(&(c - a))).sum();
    let is_turned = normals.iter().map(|&normal| outward.dot(&Vector::from(normal))).sum::<f64>() < 0.0;
    for normal in normals {
        let length = Vector::from(*normal).norm();
        // One that is as long as a file's digits allow stays as it is.
        let length = if (length - 1.0).abs() < LINEAR { 1.0 } else { length };
        *normal = normal.map(|x| if is_turned { -x } else { x } / length + 0.0);
    }
}
