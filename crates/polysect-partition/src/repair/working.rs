//! A result in triangles, while it is worked on.

use polysect_geometry::{Cause, Fault, FillRule, Mesh};
use polysect_spatial::{NONE, first_equal_points, used_items};
use rustc_hash::FxHashMap;

use crate::arrange::faces::Faces;
use crate::arrange::facets::Purpose;
use crate::arrange::{Arrangement, Surroundings, Touching};
use crate::error::BAD_INDEX;
use crate::excerpt::{bits, open_edges};
use crate::export::{self, Floats, Form, InspectReason, VertexKind, manifold};
use crate::inspect::Findings;
use crate::store::Operand;
use crate::{Error, Source};

/// A triangle that has been removed.
pub(super) const GONE: [u32; 3] = [NONE; 3];

/// A whole result, or an [excerpt](crate::excerpt) of a solid one.
#[derive(Clone)]
pub(super) struct WorkingMesh {
    pub points: Vec<[f64; 3]>,
    pub kinds: Vec<VertexKind>,
    /// So many of the first vertices are the rim. Nothing may happen to them, or to the edges that leave the excerpt open.
    pub rim: usize,
    pub triangles: Vec<[u32; 3]>,
    pub sources: Vec<Source>,
    pub is_solid: bool,
    pub moved_inputs: usize,
    pub precision: Floats,
}

impl WorkingMesh {
    pub fn corners(&self, number: u32) -> Option<[[f64; 3]; 3]> {
        let triangle = self.triangles[number as usize];
        (triangle != GONE).then(|| triangle.map(|vertex| self.points[vertex as usize]))
    }

    pub fn is_inner(&self, vertex: u32) -> bool {
        vertex as usize >= self.rim
    }

    /// Repeats the vertices at which a solid touches itself, and tells whether it only touches itself there.
    pub fn split_fans(&mut self) -> Result<bool, Error> {
        if !self.is_solid {
            return Ok(true);
        }
        self.weld();
        let has_three_corners = |[a, b, c]: [u32; 3]| a != b && b != c && c != a;
        let faces = self.triangles.iter().copied().zip(self.sources.iter().copied());
        (self.triangles, self.sources) = faces.filter(|face| has_three_corners(face.0)).unzip();
        let fans = manifold::split_fans(&self.points, &mut self.triangles, self.rim)?;
        for vertex in fans.repeated {
            self.points.push(self.points[vertex as usize]);
            self.kinds.push(self.kinds[vertex as usize]);
        }
        Ok(fans.alternate)
    }

    /// Makes equal inner vertices one.
    pub fn weld(&mut self) {
        let (rim, first) = (self.rim, first_equal_points(&self.points[self.rim..]));
        for (vertex, first) in (rim..).zip(first.iter().map(|&first| rim + first as usize)) {
            self.kinds[first] = self.kinds[first].min(self.kinds[vertex]);
        }
        let inner = self.triangles.as_flattened_mut().iter_mut().filter(|vertex| **vertex as usize >= rim);
        inner.for_each(|vertex| *vertex = rim as u32 + first[*vertex as usize - rim]);
    }

    /// Replaces the triangles by their exact arrangement, rounded, and tells which vertices that moved. What rounding had
    /// turned inside out is dropped. `None` if that changes the rim.
    pub fn rearrange(&mut self, surroundings: Option<&Surroundings>) -> Result<Option<Vec<bool>>, Error> {
        let (old_rim, kinds) =
            (self.rim_edges(), self.points.iter().map(bits).zip(self.kinds.iter().copied()));
        let known: FxHashMap<_, _> = kinds.filter(|entry| entry.1 != VertexKind::Input).collect();
        let rim: FxHashMap<_, _> = self.points[..self.rim].iter().map(bits).zip(0u32..).collect();
        let mesh = Mesh::from_triangles(self.points.clone(), std::mem::take(&mut self.triangles));
        let touching = Touching::of_excerpt(
            Faces::new(&[Operand::new(&mesh.map_err(|_| BAD_INDEX)?, 0)])?,
            self.rim,
            0.0,
        )?;
        let store = match surroundings {
            _ if !self.is_solid => touching.into_surfaces()?.0,
            Some(rest) => Arrangement::amid(touching, rest)?.solid(FillRule::Positive, Purpose::Rounding)?,
            None => Arrangement::new(touching)?.solid(FillRule::Positive, Purpose::Rounding)?,
        };
        let rounded = export::rounded(&store, Form::Triangles, self.precision)?;
        self.sources = rounded.sources.iter().map(|source| self.sources[source.face as usize]).collect();
        self.points.truncate(self.rim);
        self.kinds.truncate(self.rim);
        let ((points, indices), mut moved) = (rounded.mesh.into_arrays(), vec![false; self.rim]);
        let number = |(vertex, point): (usize, [f64; 3])| {
            rim.get(&bits(&point)).copied().unwrap_or_else(|| {
                self.points.push(point);
                self.kinds.push(
                    rounded.kinds[vertex].max(known.get(&bits(&point)).copied().unwrap_or(VertexKind::Input)),
                );
                moved.push(rounded.reasons[vertex] != InspectReason::None);
                self.points.len() as u32 - 1
            })
        };
        let numbers = Vec::from_iter(points.into_iter().enumerate().map(number));
        self.triangles = indices
            .as_chunks()
            .0
            .iter()
            .map(|triangle: &[u32; 3]| triangle.map(|old| numbers[old as usize]))
            .collect();
        Ok((self.rim_edges() == old_rim).then_some(moved))
    }

    /// The edges at which an excerpt is open, in order.
    fn rim_edges(&self) -> Vec<[u32; 2]> {
        if self.rim == 0 { Vec::new() } else { open_edges(&self.triangles) }
    }

    pub fn faults(&self, findings: &Findings) -> Vec<Fault> {
        let place = |triangle: u32| self.points[self.triangles[triangle as usize][0] as usize];
        let flat = findings.flat.iter().map(|&triangle| Fault::new(Cause::DegenerateFace, place(triangle)));
        flat.chain(
            findings
                .clashes
                .as_flattened()
                .iter()
                .map(|&triangle| Fault::new(Cause::Crossing, place(triangle))),
        )
        .collect()
    }

    pub fn into_mesh(mut self) -> Result<(Mesh, Vec<Source>), Error> {
        let points = used_items(self.triangles.as_flattened_mut(), |vertex| self.points[vertex]);
        Ok((Mesh::from_triangles(points, self.triangles).map_err(|_| BAD_INDEX)?, self.sources))
    }
}
