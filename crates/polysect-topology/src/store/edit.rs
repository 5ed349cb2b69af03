//! Euler operators. They keep the connectivity sound; the geometry is the caller's to choose.

use nalgebra::Point;
use polysect_predicates::orient2d;
use polysect_spatial::{cyclic_pairs, largest_axis};

use super::{Error, FaceId, HalfEdge, HalfEdgeId, Loop, LoopId, Store, Vertex, VertexId};

impl<const D: usize> Store<D> {
    /// Moves a vertex.
    pub fn set_point(&mut self, vertex: VertexId, point: impl Into<Point<f64, D>>) -> Result<(), Error> {
        self.vertices.get_mut(vertex).ok_or(Error::UnknownHandle)?.point = point.into().into();
        Ok(())
    }

    /// Puts a new vertex into an edge. `edge` and its old twin keep their tails, and now end there.
    ///
    /// ```
    /// use polysect_topology::Store;
    /// use polysect_geometry::Region;
    ///
    /// let mut store = Store::from_region(&Region::rectangle([0.0, 0.0], [2.0, 2.0]))?;
    /// let edge = store.edges().next().unwrap();
    /// store.split_edge(edge, [1.0, 1.0])?;
    /// assert_eq!(store.vertices().len(), 5);
    /// store.check()?;
    /// # Ok::<(), polysect_topology::Error>(())
    /// ```
    pub fn split_edge(
        &mut self,
        edge: HalfEdgeId,
        point: impl Into<Point<f64, D>>,
    ) -> Result<VertexId, Error> {
        let twin = self.twin(edge).ok_or(Error::UnknownHandle)?;
        let vertex = self.vertices.insert(Vertex { point: point.into().into(), leaving: edge });
        for (first, opposite) in [(edge, twin), (twin, edge)] {
            let old = self.half_edges[first];
            let second = self.half_edges.insert(HalfEdge { tail: vertex, twin: opposite, ..old });
            self.half_edges[opposite].twin = second;
            self.connect(first, second);
            self.connect(second, old.next);
            self.vertices[vertex].leaving = second;
        }
        Ok(vertex)
    }

    /// Adds an edge across a face, from the tail of `from` to the tail of `to`, and returns its
    /// half-edge in that direction. The edge should lie within the face.
    ///
    /// Between corners of one loop this makes two faces, and each hole goes to the one around it.
    /// Between two loops it joins them, and the face stays one.
    pub fn split_face(&mut self, from: HalfEdgeId, to: HalfEdgeId) -> Result<HalfEdgeId, Error> {
        let get = |edge| self.half_edges.get(edge).copied().ok_or(Error::UnknownHandle);
        let (start, end) = (get(from)?, get(to)?);
        let face =
            self.face_of(from).filter(|&face| self.face_of(to) == Some(face)).ok_or(Error::BadSplit)?;
        if start.tail == end.tail || start.next == to || end.next == from {
            return Err(Error::BadSplit);
        }
        let axes = self.view_of(self.faces[face][0]);
        let forward = self.half_edges.insert(start);
        let backward = self.half_edges.insert(HalfEdge { twin: forward, ..end });
        self.half_edges[forward].twin = backward;
        for (edge, next) in
            [(start.previous, forward), (forward, to), (end.previous, backward), (backward, from)]
        {
            self.connect(edge, next);
        }
        if start.cycle == end.cycle {
            self.divide(face, start.cycle, [forward, backward], axes);
        } else {
            let (kept, gone) = if self.faces[face][0] == end.cycle {
                (end.cycle, start.cycle)
            } else {
                (start.cycle, end.cycle)
            };
            self.claim(kept, forward);
            self.loops.remove(gone);
            self.faces[face].retain(|&cycle| cycle != gone);
        }
        Ok(forward)
    }

    /// Gives one of the two loops that `cycle` has become to a new face.
    fn divide(
        &mut self,
        face: FaceId,
        cycle: LoopId,
        [forward, backward]: [HalfEdgeId; 2],
        axes: [usize; 2],
    ) {
        let other_face = self.faces.insert(Vec::new());
        let other = self.loops.insert(Loop { first: backward, face: Some(other_face) });
        self.claim(cycle, forward);
        self.claim(other, backward);
        // A cut across a hole's bay: the new face is the part that runs as an outline does.
        let outline = self.faces[face][0];
        if cycle != outline && self.area_on(other, axes) * self.area_on(outline, axes) < 0.0 {
            self.claim(cycle, backward);
            self.claim(other, forward);
        }
        let ring: Vec<_> = self.projected(other, axes).collect();
        let is_inside = |hole: LoopId| {
            hole != cycle && hole != outline && self.projected(hole, axes).all(|point| covers(&ring, point))
        };
        let (moved, stayed): (Vec<_>, Vec<_>) = self.faces[face].iter().partition(|&&hole| is_inside(hole));
        for &hole in &moved {
            self.loops[hole].face = Some(other_face);
        }
        self.faces[face] = stayed;
        self.faces[other_face] = [other].into_iter().chain(moved).collect();
    }

    fn projected(&self, cycle: LoopId, axes: [usize; 2]) -> impl Iterator<Item = [f64; 2]> {
        self.loop_points(cycle).map(move |point| axes.map(|axis| point[axis]))
    }

    fn area_on(&self, cycle: LoopId, axes: [usize; 2]) -> f64 {
        let ring: Vec<_> = self.projected(cycle, axes).collect();
        cyclic_pairs(&ring).map(|[p, q]| (p[0] - q[0]) * ((p[1] - ring[0][1]) + (q[1] - ring[0][1]))).sum()
    }

    /// The two axes on which a loop looks largest.
    fn view_of(&self, cycle: LoopId) -> [usize; 2] {
        let pair = |axis: usize| [axis, (axis + 1) % D];
        pair(largest_axis::<D>(std::array::from_fn(|axis| self.area_on(cycle, pair(axis)))))
    }
}

/// Whether a point is inside a ring or one of its corners.
fn covers(ring: &[[f64; 2]], point: [f64; 2]) -> bool {
    let passes_right = |&[a, b]: &[[f64; 2]; 2]| {
        let (low, high) = if a[1] < b[1] { (a, b) } else { (b, a) };
        low[1] <= point[1] && point[1] < high[1] && orient2d(low, high, point).is_positive()
    };
    ring.contains(&point) || cyclic_pairs(ring).filter(passes_right).count() % 2 == 1
}
