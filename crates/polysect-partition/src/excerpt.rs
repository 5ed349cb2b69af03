//! A few triangles of a large mesh, cut out so that work on them costs what they do.

use polysect_spatial::{cyclic_pairs, distinct, uncancelled, used_items};

/// Equal for equal points. It finds the rim again after a stage that numbers vertices anew.
pub(crate) fn bits(point: &[f64; 3]) -> [u64; 3] {
    point.map(|x| (x + 0.0).to_bits())
}

/// The edges at which some triangles are open, in order.
pub(crate) fn open_edges(triangles: &[[u32; 3]]) -> Vec<[u32; 2]> {
    distinct(uncancelled(vec![triangles.iter().flat_map(|triangle| cyclic_pairs(triangle)).collect()]))
}

/// The triangles around some *inner* vertices. Their other vertices are the *rim*, where the rest of the mesh joins on.
pub(crate) struct Excerpt {
    /// The number that each vertex has in the whole mesh. Those of the rim come first.
    pub vertices: Vec<u32>,
    pub rim: usize,
    pub triangles: Vec<[u32; 3]>,
}

impl Excerpt {
    pub fn new(mut triangles: Vec<[u32; 3]>, is_inner: impl Fn(u32) -> bool) -> Self {
        let used = used_items(triangles.as_flattened_mut(), |vertex| vertex as u32);
        let (rim, inner): (Vec<usize>, Vec<usize>) = (0..used.len()).partition(|&at| !is_inner(used[at]));
        let (mut numbers, mut vertices) = (vec![0; used.len()], Vec::with_capacity(used.len()));
        for &old in rim.iter().chain(&inner) {
            numbers[old] = vertices.len() as u32;
            vertices.push(used[old]);
        }
        triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        Self { vertices, rim: rim.len(), triangles }
    }

    /// The edges at which it is open, by the vertices of the whole mesh.
    pub fn open_edges(&self) -> Vec<[u32; 2]> {
        open_edges(&self.triangles)
            .into_iter()
            .map(|edge| edge.map(|end| self.vertices[end as usize]))
            .collect()
    }

    /// What the whole mesh has for each of its vertices.
    pub fn picked<T: Copy>(&self, whole: &[T]) -> Vec<T> {
        self.vertices.iter().map(|&vertex| whole[vertex as usize]).collect()
    }
}
