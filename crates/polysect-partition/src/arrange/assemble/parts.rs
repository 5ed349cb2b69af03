//! Parts of faces, in exact points.

use polysect_geometry::Polygons;
use polysect_spatial::concat;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub face: u32,
    pub flipped: bool,
}

#[derive(Default)]
pub(crate) struct Parts {
    pub list: Vec<Part>,
    /// Already turned. Points inside a face are loops of one corner, in case the result touches the face there.
    pub polygons: Polygons,
}

impl Parts {
    pub fn concat(all: Vec<Self>) -> Self {
        let (lists, polygons) = all.into_iter().map(|own| (own.list, own.polygons)).unzip();
        Self { list: concat(lists), polygons: Polygons::concat(polygons) }
    }

    pub fn push<'a>(&mut self, face: u32, flipped: bool, loops: impl Iterator<Item = &'a [u32]>) {
        self.list.push(Part { face, flipped });
        if flipped {
            self.polygons.push(loops.map(|corners| corners.iter().rev()))
        } else {
            self.polygons.push(loops)
        }
    }
}
