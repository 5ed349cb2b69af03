//! Numbers at the corners of faces.

use polysect_geometry::Mesh;

/// Numbers at each corner of each face, such as texture coordinates. They may jump across an edge.
///
/// ```
/// use polysect_scene::{Attribute, Scene};
/// use polysect_geometry::Mesh;
///
/// let mut sheet = Scene::from(Mesh::from_polygons([[0.0; 3], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0]], [[0, 1, 2]])?);
/// sheet.root.attributes.push(Attribute::new("heat", 1, vec![10.0, 50.0, 10.0]));
/// let tip = Mesh::from_polygons([[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [[0, 1, 2]])?;
/// assert_eq!(Scene::inheriting(tip, &[Some(&sheet)], [(0, 0)])?.root.attributes[0].values, [10.0, 20.0, 10.0]);
/// # Ok::<(), polysect_geometry::ShapeError>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attribute {
    /// One of the constants below, or any other. Operands' attributes of one name and width are one.
    pub name: String,
    /// How many numbers each corner has.
    pub width: usize,
    /// For each of the mesh's [indices](Mesh::indices). They are NaN on a face that has none.
    pub values: Vec<f64>,
}

impl PartialEq for Attribute {
    fn eq(&self, other: &Self) -> bool {
        let bits = |values: &'_ [f64]| Vec::from_iter(values.iter().map(|value| value.to_bits()));
        (&self.name, self.width) == (&other.name, other.width) && bits(&self.values) == bits(&other.values)
    }
}

impl Attribute {
    /// The name of texture coordinates, in which v runs up the image.
    pub const UV: &str = "uv";
    /// The name of normals. They follow transforms, stay of length 1, and point to their face's outside.
    pub const NORMAL: &str = "normal";
    /// The name of red, green, blue and opacity, each from 0 to 1.
    pub const COLOUR: &str = "colour";

    /// From its parts.
    pub fn new(name: impl Into<String>, width: usize, values: Vec<f64>) -> Self {
        Self { name: name.into(), width, values }
    }

    /// From numbers for each vertex of a mesh.
    pub fn of_vertices(name: impl Into<String>, width: usize, values: &[f64], mesh: &Mesh) -> Self {
        let mut own = Vec::with_capacity(width * mesh.indices().len());
        for start in mesh.indices().iter().map(|&vertex| width * vertex as usize) {
            own.extend((start..start + width).map(|at| values.get(at).copied().unwrap_or(f64::NAN)));
        }
        Self::new(name, width, own)
    }

    /// The name of a set of texture coordinates: `uv`, `uv1` and so on.
    pub fn uv(set: u32) -> String {
        if set == 0 { Self::UV.to_owned() } else { format!("{}{set}", Self::UV) }
    }

    /// The numbers at a corner, if it has any.
    #[inline]
    pub fn at(&self, corner: usize) -> Option<&[f64]> {
        self.values
            .get(self.width * corner..self.width * (corner + 1))
            .filter(|own| !own.iter().any(|x| x.is_nan()))
    }

    pub(crate) fn is_normal(&self) -> bool {
        self.name == Self::NORMAL && self.width == 3
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        (&self.name, self.width) == (&other.name, other.width)
    }
}
