//! What decides where a coordinate lies: a datum, a projection and a unit.

use std::fmt::Write;

use super::methods::{Projection, Role};
use super::names::{essence, is_same_datum};
use super::tree::{Node, quote};

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const UNITS: &[&str] = &["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];
pub(super) const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// The horizontal part of a system.
pub(super) struct Definition {
    pub name: String,
    /// That of its geographic system.
    pub base_name: String,
    pub datum: String,
    pub datum_code: Option<u32>,
    pub ellipsoid: String,
    /// In metres.
    pub radius: f64,
    /// Zero for a sphere.
    pub inverse_flattening: f64,
    /// Its name, and its longitude in degrees.
    pub meridian: (String, f64),
    pub projection: Option<Projection>,
    /// Its name, and its size: in metres with a projection, and in radians without.
    pub unit: (String, f64),
    /// The directions of its axes in lower case, if it states them.
    pub axes: Vec<String>,
    /// Whether the whole has a vertical part too.
    pub is_compound: bool,
}

/// A node's own unit, or that of its first axis.
fn unit_of(node: &Node) -> Option<(String, f64)> {
    let unit = node.child(UNITS).or_else(|| node.child(&["AXIS"])?.child(UNITS))?;
    Some((unit.name().to_owned(), unit.number(1)?))
}

/// Without the noise of a degree that was written in radians.
fn in_degrees(value: f64, radians: f64) -> f64 {
    if (radians / DEGREE - 1.0).abs() < 1e-6 { value } else { value * radians / DEGREE }
}

impl Definition {
    pub fn of(whole: &Node) -> Option<Self> {
        let system = whole.find(&[PROJECTED, GEOGRAPHIC].concat())?;
        let base = system.find(GEOGRAPHIC)?;
        let datum = base.child(&["DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF"])?;
        let ellipsoid = datum.child(&["SPHEROID", "ELLIPSOID"])?;
        let size = |node: &Node, default: f64| unit_of(node).map_or(default, |unit| unit.1);
        let meridian =
            |node: &Node| Some((node.name().to_owned(), in_degrees(node.number(1)?, size(node, DEGREE))));
        let is_projected = PROJECTED.contains(&system.keyword.as_str());
        let usual = if is_projected { ("metre".to_owned(), 1.0) } else { ("degree".to_owned(), DEGREE) };
        let unit = unit_of(system).unwrap_or(usual);
        let projection = || {
            let holder = system.child(&["CONVERSION"]).unwrap_or(system);
            let parameters =
                holder.children.iter().filter(|node| node.keyword == "PARAMETER").filter_map(|node| {
                    let (role, value) = (Role::named(node.name()), node.number(1)?);
                    Some(match role {
                        None | Some(Role::Scale) => (role, value),
                        Some(Role::Easting | Role::Northing) => (role, value * size(node, unit.1)),
                        Some(_) => (role, in_degrees(value, size(node, size(base, DEGREE)))),
                    })
                });
            // The first version of the text has no name for the projection of web maps.
            let extension = system.child(&["EXTENSION"]).map(|node| node.values.concat()).unwrap_or_default();
            let is_web = extension.contains("+proj=merc") && extension.contains("+b=6378137");
            let name = holder.child(&["PROJECTION", "METHOD"])?.name();
            Some(Projection::new(if is_web { "Mercator_Auxiliary_Sphere" } else { name }, parameters))
        };
        let axes = system.children.iter().filter(|node| node.keyword == "AXIS");
        Some(Self {
            name: system.name().to_owned(),
            base_name: base.name().to_owned(),
            datum: datum.name().to_owned(),
            datum_code: datum.code(),
            ellipsoid: ellipsoid.name().to_owned(),
            radius: ellipsoid.number(1)? * size(ellipsoid, 1.0),
            inverse_flattening: ellipsoid.number(2)?,
            meridian: base
                .child(&["PRIMEM", "PRIMEMERIDIAN"])
                .and_then(meridian)
                .unwrap_or(("Greenwich".into(), 0.0)),
            projection: if is_projected { Some(projection()?) } else { None },
            axes: axes.filter_map(|axis| Some(axis.values.get(1)?.to_ascii_lowercase())).collect(),
            is_compound: whole.keyword.starts_with("COMP"),
            unit,
        })
    }

    pub fn datum_names(&self) -> [String; 2] {
        [essence(&self.datum), essence(&self.base_name)]
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let has_same_datum = match (self.datum_code, other.datum_code) {
            (Some(own), Some(other)) => own == other,
            _ => is_same_datum(&self.datum_names(), &other.datum_names()),
        };
        let projections = self.projection.as_ref().zip(other.projection.as_ref());
        has_same_datum
            && !self.contradicts(other)
            && projections.is_none_or(|(a, b)| a.has_method_of(b) && a.has_values_of(b))
    }

    /// Whether their numbers differ, as far as those can be compared.
    pub fn contradicts(&self, other: &Self) -> bool {
        let differ = |a: f64, b: f64, share: f64| (a - b).abs() > share * a.abs().max(b.abs());
        // Half an arc second is more than the rounding of any program, and less than two meridians are apart.
        (self.meridian.1 - other.meridian.1).abs() > 1e-4
            || differ(self.radius, other.radius, 1e-8)
            || differ(self.inverse_flattening, other.inverse_flattening, 1e-6)
            || differ(self.unit.1, other.unit.1, 1e-7)
            || match (&self.projection, &other.projection) {
                (Some(a), Some(b)) => a.method.is_some() && a.has_method_of(b) && !a.has_values_of(b),
                (a, b) => a.is_some() != b.is_some(),
            }
    }

    /// In the first version of well-known text, unless its method is not known.
    pub fn to_wkt(&self, code: Option<u32>) -> Option<String> {
        let [name, base, datum, ellipsoid, meridian, unit] =
            [&self.name, &self.base_name, &self.datum, &self.ellipsoid, &self.meridian.0, &self.unit.0]
                .map(|it| quote(it));
        let (radius, flattening, longitude) = (self.radius, self.inverse_flattening, self.meridian.1);
        let mut text = format!(
            "GEOGCS[{base},DATUM[{datum},SPHEROID[{ellipsoid},{radius},{flattening}]],PRIMEM[{meridian},{longitude}]"
        );
        if let Some(projection) = &self.projection {
            let method = projection.method?;
            text = format!(
                "PROJCS[{name},{text},UNIT[\"degree\",{DEGREE}]],PROJECTION[\"{}\"]",
                method.names[1]
            );
            for &(role, ..) in method.parameters {
                let value = projection.value(role) / if role.is_length() { self.unit.1 } else { 1.0 };
                write!(text, ",PARAMETER[\"{}\",{value}]", role.in_wkt()).ok()?;
            }
        }
        let authority =
            code.filter(|_| !self.is_compound).map(|code| format!(",AUTHORITY[\"EPSG\",\"{code}\"]"));
        Some(format!("{text},UNIT[{unit},{}]{}]", self.unit.1, authority.unwrap_or_default()))
    }
}
