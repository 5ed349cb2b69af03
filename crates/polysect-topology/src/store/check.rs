use super::{Error, Store};

pub(super) fn require(holds: bool, otherwise: &'static str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Inconsistent(otherwise)) }
}

impl<const D: usize> Store<D> {
    /// Checks every invariant of the connectivity, and names the first that is broken.
    pub fn check(&self) -> Result<(), Error> {
        for (id, edge) in &self.half_edges {
            require(edge.twin != id && self.twin(edge.twin) == Some(id), "twins do not pair up")?;
            require(self.previous(edge.next) == Some(id), "next and previous disagree")?;
            require(self.vertices.contains_key(edge.tail), "a half-edge has no tail")?;
            require(self.tail(edge.next) == self.head(id), "a loop has a gap")?;
            require(self.head(id) != Some(edge.tail), "an edge joins a vertex to itself")?;
            require(
                self.loop_of(edge.next) == Some(edge.cycle),
                "a half-edge and the next are in different loops",
            )?;
        }
        for (id, cycle) in &self.loops {
            require(self.loop_of(cycle.first) == Some(id), "a loop starts at a half-edge of another")?;
        }
        let in_loops: usize = self.loops().map(|cycle| self.loop_edges(cycle).count()).sum();
        require(in_loops == self.half_edges.len(), "a half-edge is not reached from its loop")?;

        for (id, vertex) in &self.vertices {
            require(
                self.tail(vertex.leaving) == Some(id),
                "a vertex names a half-edge that does not leave it",
            )?;
        }
        let around_vertices: usize = self.vertices().map(|vertex| self.leaving(vertex).count()).sum();
        require(around_vertices == self.half_edges.len(), "a half-edge is not reached from its tail")?;

        for (id, loops) in &self.faces {
            require(!loops.is_empty(), "a face has no outline")?;
            let own = |&cycle| self.loops.get(cycle).is_some_and(|cycle| cycle.face == Some(id));
            require(loops.iter().all(own), "a face lists a loop of another")?;
        }
        let mut listed: Vec<_> = self.faces.values().flatten().collect();
        listed.sort_unstable();
        require(listed.windows(2).all(|pair| pair[0] != pair[1]), "a face lists a loop twice")?;
        let with_face = self.loops.values().filter(|cycle| cycle.face.is_some()).count();
        require(listed.len() == with_face, "a loop is not listed by its face")
    }
}

#[cfg(test)]
mod tests {
    use polysect_geometry::Mesh;

    use crate::Store;

    #[test]
    fn any_one_wrong_link_is_found() {
        let store = Store::from_mesh(&Mesh::cuboid([0.0; 3], [1.0; 3])).unwrap();
        let (first, last) = (store.half_edges().next().unwrap(), store.half_edges().last().unwrap());
        let other = store.half_edges[last];
        for field in 0..5 {
            let mut broken = store.clone();
            let edge = &mut broken.half_edges[first];
            match field {
                0 => edge.tail = other.tail,
                1 => edge.twin = other.twin,
                2 => edge.next = other.next,
                3 => edge.previous = other.previous,
                _ => edge.cycle = other.cycle,
            }
            assert!(broken.check().is_err(), "field {field}");
        }
    }
}
