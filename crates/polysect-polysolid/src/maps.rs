//! Affine maps: between spaces, onto a hyperplane, and out of one.

use std::sync::Arc;

use polysect_spatial::largest_axis;
use rustc_hash::FxHashMap;

use crate::flat::{Flat, Point};
use crate::node::{Node, Shape};
use crate::number::integers;
use crate::workshop::Workshop;
use crate::{Error, Hyperplane, MAX_DIMENSION, Rational};

/// For each coordinate of the image, a constant and then a coefficient for each axis of the domain.
pub(crate) struct Map(pub Vec<Vec<Rational>>);

fn dot<'a>(a: impl Iterator<Item = &'a Rational>, b: impl Iterator<Item = &'a Rational>) -> Rational {
    a.zip(b).fold(Rational::ZERO, |sum, (a, b)| sum + a * b)
}

fn unit_row(axis: usize, dimension: usize) -> Vec<Rational> {
    (0..=dimension).map(|at| if at == axis + 1 { Rational::ONE } else { Rational::ZERO }).collect()
}

impl Map {
    /// From space to a hyperplane's own coordinates.
    pub fn projection(plane: &Hyperplane) -> Self {
        let axes = (0..plane.dimension()).filter(|&axis| axis != plane.pivot());
        Self(axes.map(|axis| unit_row(axis, plane.dimension())).collect())
    }

    /// From a hyperplane's own coordinates to space.
    pub fn embedding(plane: &Hyperplane) -> Self {
        let within = plane.dimension() - 1;
        Self::onto(plane, plane.pivot(), (0..within).map(|axis| unit_row(axis, within)).collect())
    }

    /// Adds to the rows of all other axes that of `axis` which makes the image lie in the hyperplane.
    fn onto(plane: &Hyperplane, axis: usize, mut rows: Vec<Vec<Rational>>) -> Self {
        let mut normal = plane.normal();
        let lead = normal.remove(axis);
        let solved = (0..plane.dimension()).map(|column| {
            let offset = if column == 0 { plane.offset() } else { Rational::ZERO };
            (offset - dot(normal.iter(), rows.iter().map(|row| &row[column]))) / &lead
        });
        let solved = solved.collect();
        rows.insert(axis, solved);
        Self(rows)
    }

    /// From coordinates that are orthonormal to float precision, about the hyperplane's point nearest the
    /// origin. They are as near as can be to the axes that follow the normal's longest, in turn.
    pub fn frame(plane: &Hyperplane) -> Self {
        let (dimension, exact) = (plane.dimension(), plane.normal());
        let mut normal = [0.0; MAX_DIMENSION];
        normal.iter_mut().zip(&plane.estimate()[1..]).for_each(|(value, estimate)| *value = estimate.value);
        let longest = largest_axis(normal);
        let dot_floats = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let unit = |vector: [f64; MAX_DIMENSION]| vector.map(|x| x / dot_floats(&vector, &vector).sqrt());
        let mut basis = vec![unit(normal)];
        for axis in (1..dimension).map(|step| (longest + step) % dimension) {
            let rest = |at: usize| {
                f64::from(at == axis) - basis.iter().map(|known| known[axis] * known[at]).sum::<f64>()
            };
            basis.push(unit(std::array::from_fn(rest)));
        }
        let reach = plane.offset() / dot(exact.iter(), exact.iter());
        let row = |axis: usize| {
            let slopes = basis[1..].iter().map(|vector| Rational::try_from(vector[axis]).unwrap_or_default());
            [&exact[axis] * &reach].into_iter().chain(slopes).collect()
        };
        Self::onto(plane, longest, (0..dimension).filter(|&axis| axis != longest).map(row).collect())
    }

    /// Of a map from a space to itself.
    pub fn inverse(self) -> Result<Self, Error> {
        // Each row is the equation `b + A x - y = 0`, which elimination solves for x.
        let size = self.0.len();
        let with_image = |(axis, mut row): (usize, Vec<Rational>)| {
            row.extend(unit_row(axis, size).into_iter().skip(1).map(|entry| -entry));
            row
        };
        let mut rows: Vec<_> = self.0.into_iter().enumerate().map(with_image).collect();
        for axis in 0..size {
            let found = (axis..size).find(|&row| !rows[row][axis + 1].is_zero()).ok_or(Error::Singular)?;
            rows.swap(axis, found);
            let lead: Vec<_> = rows[axis].iter().map(|entry| entry / &rows[axis][axis + 1]).collect();
            for row in &mut rows {
                let factor = row[axis + 1].clone();
                row.iter_mut().zip(&lead).for_each(|(entry, lead)| *entry -= &factor * lead);
            }
            rows[axis] = lead;
        }
        Ok(Self(
            rows.iter()
                .map(|row| row[..1].iter().chain(&row[size + 1..]).map(|entry| -entry).collect())
                .collect(),
        ))
    }

    fn apply(&self, point: &[Rational]) -> Vec<Rational> {
        self.0.iter().map(|row| &row[0] + dot(row[1..].iter(), point.iter())).collect()
    }

    /// The points of `domain` that are taken into `solid`. The map takes `domain` one to one onto its flat.
    pub fn preimage(&self, solid: &Shape, domain: &Arc<Flat>) -> Shape {
        let (workshop, levels) = (Workshop::default(), solid.levels());
        let names = levels.iter().flatten().flat_map(|node| node.flat.name());
        let mut planes = FxHashMap::default();
        for plane in names {
            planes.entry(plane).or_insert_with(|| self.plane_preimage(plane, domain.ambient()));
        }
        let moved = |node: &Shape, faces: &FxHashMap<usize, Shape>| {
            let name: Vec<_> = node.flat.name().filter_map(|plane| planes[plane].as_ref()).collect();
            let flat = workshop.meeting(domain, name.into_iter().rev());
            let faces = workshop
                .merged(&flat, node.faces.iter().map(|face| faces[&face.address()].clone()).collect());
            let shape = Node::new(flat, node.colour, faces);
            // The far point is another, so an unbounded shape is compared at a point that both can locate.
            let differs = |point: Vec<_>| {
                shape.covers(&Point::probe(&point)) != node.covers(&Point::probe(&self.apply(&point)))
            };
            if !node.is_bounded && differs(shape.generic_point()) { shape.negated() } else { shape }
        };
        let mut known = levels.iter().rev().fold(FxHashMap::default(), |faces, level| {
            crate::tasks::map_all(level, |node| (node.address(), moved(node, &faces))).into_iter().collect()
        });
        known.remove(&solid.address()).unwrap_or_else(|| solid.clone())
    }

    /// None if the hyperplane holds the whole image.
    fn plane_preimage(&self, plane: &Hyperplane, dimension: usize) -> Option<Hyperplane> {
        let normal = plane.normal();
        let mut row: Vec<_> =
            (0..=dimension).map(|at| dot(normal.iter(), self.0.iter().map(|row| &row[at]))).collect();
        row[0] -= plane.offset();
        Some(Hyperplane::oriented(integers(&row))?.0)
    }
}
