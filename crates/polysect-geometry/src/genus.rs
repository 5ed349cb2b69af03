//! How many handles a surface has.

use polysect_spatial::DisjointSets;
use rustc_hash::FxHashMap;

use crate::Mesh;

impl Mesh {
    /// The handles of all its shells together: 0 for a ball, hollow or not, and 1 for a ring. It may have borders.
    ///
    /// It is `None` if two faces have an edge in the same direction, as where more than two meet.
    ///
    /// ```
    /// assert_eq!(polysect_geometry::Mesh::cuboid([0.0; 3], [1.0; 3]).genus(), Some(0));
    /// ```
    pub fn genus(&self) -> Option<usize> {
        // Each edge is numbered as the corner that it leaves, and knows its face and the corner that it reaches.
        let (mut edges, mut corners, mut loops) = (FxHashMap::default(), Vec::new(), 0);
        for (number, face) in (0u32..).zip(self.faces()) {
            for ring in face.loops().filter(|ring| !ring.is_empty()) {
                let first = corners.len();
                for (at, &from) in ring.iter().enumerate() {
                    let next = (at + 1) % ring.len();
                    if edges.insert([from, ring[next]], corners.len() as u32).is_some() {
                        return None;
                    }
                    corners.push((number, (first + next) as u32, [ring[next], from]));
                }
                loops += 1;
            }
        }
        // Vertices are counted by their fans, so that shells which touch in a point stay apart.
        let (mut fans, mut shells, mut open) =
            (DisjointSets::new(corners.len()), DisjointSets::new(self.face_count()), Vec::new());
        for (own, &(face, next, reversed)) in (0..).zip(&corners) {
            if let Some(&twin) = edges.get(&reversed) {
                fans.unite(next, twin);
                shells.unite(face, corners[twin as usize].0);
            } else {
                open.push([own, next]);
            }
        }
        let (fan_of, vertices) = fans.into_numbers();
        let mut rims = DisjointSets::new(vertices);
        let borders = open
            .iter()
            .filter(|&&[from, to]| !rims.unite(fan_of[from as usize], fan_of[to as usize]))
            .count();
        // Euler's formula, in which a face counts for one less with each hole.
        let edges = (corners.len() + open.len()) / 2;
        (2 * shells.into_numbers().1 + edges + loops)
            .checked_sub(vertices + 2 * self.face_count() + borders)
            .map(|twice| twice / 2)
    }
}
