//! The recursive structure: a polysolid within a flat.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::Tag;
use crate::boxes::{self, Extent, Hierarchy};
use crate::flat::{Flat, Point};

/// Fewer faces than this are searched one by one.
const INDEXED: usize = 32;

/// Faces share their own faces, so a shape is as large as its lattice of faces and not as its flags.
pub(crate) type Shape = Arc<Node>;

/// A function from a flat to tags. That of a polysolid is *plain*: it has only `o` and `i`.
pub(crate) struct Node {
    pub flat: Arc<Flat>,
    /// The tag at the *far point*, which is infinitely far down each free axis, and further down the
    /// later ones. It is below every hyperplane.
    pub colour: Tag,
    /// For each hyperplane across which the tag changes, the factor by which it does. They are in the
    /// order of [`Flat::compare_in`], and none is empty.
    pub faces: Box<[Shape]>,
    pub is_plain: bool,
    pub is_bounded: bool,
    pub has_bounded_faces: bool,
    pub extent: Box<Extent>,
    hierarchy: OnceLock<Box<Hierarchy>>,
}

impl Node {
    pub fn new(flat: Arc<Flat>, colour: Tag, faces: Vec<Shape>) -> Shape {
        let has_bounded_faces = faces.iter().all(|face| face.is_bounded);
        let is_bounded = match flat.dimension() {
            0 => true,
            1 => colour == Tag::Outside && faces.iter().map(|point| point.colour).product::<Tag>() == colour,
            _ => colour == Tag::Outside && has_bounded_faces,
        };
        let extent = if flat.dimension() == 0 {
            flat.estimate().iter().map(|coordinate| coordinate.ends()).collect()
        } else if is_bounded {
            boxes::around(flat.ambient(), faces.iter().map(|face| &*face.extent))
        } else {
            boxes::everything(flat.ambient())
        };
        let is_plain = colour.is_colour() && faces.iter().all(|face| face.is_plain);
        let (faces, hierarchy) = (faces.into(), OnceLock::new());
        Arc::new(Self { flat, colour, faces, is_plain, is_bounded, has_bounded_faces, extent, hierarchy })
    }

    #[inline(always)]
    pub fn dimension(&self) -> usize {
        self.flat.dimension()
    }

    #[inline(always)]
    pub fn is_coloured(&self) -> bool {
        self.colour != Tag::Outside
    }

    pub fn is_empty(&self) -> bool {
        !self.is_coloured() && self.faces.is_empty()
    }

    /// It names a node for as long as the node lives.
    #[inline(always)]
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    #[inline(always)]
    pub fn pivot_of(&self, face: &Self) -> usize {
        face.flat.pivot_in(&self.flat)
    }

    /// Where the face in one of its flat's hyperplanes is, or would be.
    #[inline]
    pub fn position_of(&self, hyperplane: &Flat) -> Result<usize, usize> {
        self.faces.binary_search_by(|face| face.flat.compare_in(hyperplane, &self.flat))
    }

    pub fn is_made_of(&self, colour: Tag, faces: &[Shape]) -> bool {
        self.colour == colour && self.faces.iter().map(Arc::as_ptr).eq(faces.iter().map(Arc::as_ptr))
    }

    pub fn negated(&self) -> Shape {
        Self::new(self.flat.clone(), self.colour * Tag::Inside, self.faces.to_vec())
    }

    /// Visits each face whose box is `wanted`, as the boxes around it must be, until `visit` is true.
    #[inline]
    pub fn any_face<'a>(
        &'a self,
        wanted: impl Fn(&Extent) -> bool,
        mut visit: impl FnMut(&'a Shape) -> bool,
    ) -> bool {
        let mut offer = |face: &'a Shape| wanted(&face.extent) && visit(face);
        if self.faces.len() < INDEXED {
            return self.faces.iter().any(offer);
        }
        let hierarchy = self.hierarchy.get_or_init(|| {
            Box::new(Hierarchy::new(&Vec::from_iter(self.faces.iter().map(|face| &*face.extent))))
        });
        hierarchy.any(&wanted, &mut |face| offer(&self.faces[face]))
    }

    /// The first point in a shape that is bounded and not empty.
    pub fn corner(&self) -> &Point {
        self.faces.first().map_or(&self.flat, |face| face.corner())
    }

    /// The distinct nodes of each dimension, from its own down to points.
    pub fn levels(self: &Arc<Self>) -> Vec<Vec<&Shape>> {
        let (mut levels, mut seen) = (vec![vec![self]], FxHashSet::default());
        for depth in 0..self.dimension() {
            let faces = levels[depth].iter().flat_map(|node| &node.faces);
            let next = faces.filter(|face| seen.insert(face.address())).collect();
            levels.push(next);
        }
        levels
    }

    /// Each node of no dimension once.
    pub fn points(self: &Arc<Self>) -> Vec<&Shape> {
        (0..self.dimension()).fold(vec![self], |level, _| {
            let mut faces: Vec<_> = level.into_iter().flat_map(|node| &node.faces).collect();
            faces.sort_unstable_by_key(|face| face.address());
            faces.dedup_by_key(|face| face.address());
            faces
        })
    }

    /// Whether two shapes within equal flats are equal. `known` holds pairs that are.
    pub fn equals(&self, other: &Self, known: &mut FxHashSet<[usize; 2]>) -> bool {
        let pair = [self.address(), other.address()];
        if pair[0] == pair[1] || known.contains(&pair) {
            return true;
        }
        let is_equal = (self.colour, self.faces.len()) == (other.colour, other.faces.len())
            && (self.faces.iter().zip(&other.faces))
                .all(|(a, b)| a.flat.compare_in(&b.flat, &self.flat).is_eq() && a.equals(b, known));
        if is_equal && self.dimension() > 1 {
            known.insert(pair);
        }
        is_equal
    }
}
