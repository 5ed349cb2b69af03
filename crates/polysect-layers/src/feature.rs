use polysect_geometry::Region;

use crate::Value;

/// One thing in a map.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// Its polygons.
    pub region: Region,
    /// Its open lines.
    pub paths: Vec<Vec<[f64; 2]>>,
    /// Its single points.
    pub points: Vec<[f64; 2]>,
    /// Either nothing, or the Z and the M value of each of its [`coordinates`](Self::coordinates). NaN
    /// stands for one that is missing. Operations interpolate them at new vertices.
    pub heights: Vec<[f64; 2]>,
    /// What identifies it in its layer, apart from its attributes.
    pub id: Value,
    /// Its attributes, by name, in the order of the file.
    pub attributes: Vec<(String, Value)>,
}

impl Feature {
    /// Of polygons only.
    pub fn of_region(region: Region, attributes: Vec<(String, Value)>) -> Self {
        Self {
            region,
            paths: Vec::new(),
            points: Vec::new(),
            heights: Vec::new(),
            id: Value::Null,
            attributes,
        }
    }

    /// Of open lines only.
    pub fn of_paths(paths: Vec<Vec<[f64; 2]>>, attributes: Vec<(String, Value)>) -> Self {
        Self { paths, attributes, ..Self::default() }
    }

    /// An attribute by its name.
    pub fn attribute(&self, name: &str) -> Option<&Value> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| &attribute.1)
    }

    /// The same, but null if it is missing. It is found at once if it is at this `position`.
    pub fn value(&self, position: usize, name: &str) -> &Value {
        let expected = self.attributes.get(position).filter(|attribute| attribute.0 == name);
        expected.map(|attribute| &attribute.1).or_else(|| self.attribute(name)).unwrap_or(&Value::Null)
    }

    /// Whether it has no geometry.
    pub fn is_empty(&self) -> bool {
        self.coordinates().next().is_none()
    }

    /// The vertices of its polygons, then those of its lines, and then its points.
    pub fn coordinates(&self) -> impl Iterator<Item = [f64; 2]> + Clone {
        self.region.coordinates().iter().chain(self.paths.iter().flatten()).chain(&self.points).copied()
    }
}

impl From<Region> for Feature {
    fn from(region: Region) -> Self {
        Self::of_region(region, Vec::new())
    }
}
