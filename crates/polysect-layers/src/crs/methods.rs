//! Map projections and their parameters, as the EPSG, the OGC and Esri name them.

use self::Role::*;
use super::names::squeezed;

/// What a parameter sets, whatever its method calls it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Latitude,
    Longitude,
    Scale,
    Easting,
    Northing,
    FirstParallel,
    SecondParallel,
    Azimuth,
    Skew,
}

impl Role {
    pub const ALL: [Self; 9] =
        [Latitude, Longitude, Scale, Easting, Northing, FirstParallel, SecondParallel, Azimuth, Skew];

    pub fn named(name: &str) -> Option<Self> {
        const SIGNS: &[(&[&str], Role)] = &[
            (&["easting"], Easting),
            (&["northing"], Northing),
            (&["scalefactor"], Scale),
            (&["parallel2", "2ndstandard"], SecondParallel),
            (&["parallel"], FirstParallel),
            (&["azimuth", "colatitude"], Azimuth),
            (&["rectified"], Skew),
            (&["longitudeof", "meridian"], Longitude),
            (&["latitudeof"], Latitude),
        ];
        let name = squeezed(name);
        SIGNS.iter().find(|sign| sign.0.iter().any(|word| name.contains(word))).map(|sign| sign.1)
    }

    pub fn is_length(self) -> bool {
        matches!(self, Easting | Northing)
    }

    pub fn in_wkt(self) -> &'static str {
        match self {
            Latitude => "latitude_of_origin",
            Longitude => "central_meridian",
            Scale => "scale_factor",
            Easting => "false_easting",
            Northing => "false_northing",
            FirstParallel => "standard_parallel_1",
            SecondParallel => "standard_parallel_2",
            Azimuth => "azimuth",
            Skew => "rectified_grid_angle",
        }
    }
}

/// A role, with the EPSG's code and name for it.
pub(super) type Parameter = (Role, u32, &'static str);

const LATITUDE: Parameter = (Latitude, 8801, "Latitude of natural origin");
const LONGITUDE: Parameter = (Longitude, 8802, "Longitude of natural origin");
const EASTING: Parameter = (Easting, 8806, "False easting");
const NORTHING: Parameter = (Northing, 8807, "False northing");
const PARALLEL: Parameter = (FirstParallel, 8823, "Latitude of 1st standard parallel");
const PLAIN: &[Parameter] = &[LATITUDE, LONGITUDE, EASTING, NORTHING];
const SCALED: &[Parameter] =
    &[LATITUDE, LONGITUDE, (Scale, 8805, "Scale factor at natural origin"), EASTING, NORTHING];
const CYLINDRIC: &[Parameter] = &[PARALLEL, LONGITUDE, EASTING, NORTHING];
const POLAR: &[Parameter] = &[
    (Latitude, 8832, "Latitude of standard parallel"),
    (Longitude, 8833, "Longitude of origin"),
    EASTING,
    NORTHING,
];
const CONIC: &[Parameter] = &[
    (Latitude, 8821, "Latitude of false origin"),
    (Longitude, 8822, "Longitude of false origin"),
    PARALLEL,
    (SecondParallel, 8824, "Latitude of 2nd standard parallel"),
    (Easting, 8826, "Easting at false origin"),
    (Northing, 8827, "Northing at false origin"),
];
const fn oblique(easting: Parameter, northing: Parameter) -> [Parameter; 7] {
    [
        (Latitude, 8811, "Latitude of projection centre"),
        (Longitude, 8812, "Longitude of projection centre"),
        (Azimuth, 8813, "Azimuth at projection centre"),
        (Skew, 8814, "Angle from Rectified to Skew Grid"),
        (Scale, 8815, "Scale factor at projection centre"),
        easting,
        northing,
    ]
}
const OBLIQUE: &[Parameter] = &oblique(EASTING, NORTHING);
const CENTRED: &[Parameter] = &oblique(
    (Easting, 8816, "Easting at projection centre"),
    (Northing, 8817, "Northing at projection centre"),
);

pub(super) struct Method {
    pub code: u32,
    /// The EPSG's, the OGC's, and then any others.
    pub names: &'static [&'static str],
    pub parameters: &'static [Parameter],
}

const fn method(code: u32, parameters: &'static [Parameter], names: &'static [&'static str]) -> Method {
    Method { code, names, parameters }
}

const WEB_MERCATOR: u32 = 1024;
const CONIC_1SP: u32 = 9801;
const CONIC_2SP: u32 = 9802;
const MERCATOR_A: u32 = 9804;
const MERCATOR_B: u32 = 9805;
const POLAR_A: u32 = 9810;
const POLAR_B: u32 = 9829;

#[rustfmt::skip]
const METHODS: &[Method] = &[
    method(9807, SCALED, &["Transverse Mercator", "Transverse_Mercator", "Gauss_Kruger"]),
    method(9808, SCALED, &["Transverse Mercator (South Orientated)", "Transverse_Mercator_South_Orientated"]),
    method(CONIC_1SP, SCALED, &["Lambert Conic Conformal (1SP)", "Lambert_Conformal_Conic_1SP"]),
    method(CONIC_2SP, CONIC, &["Lambert Conic Conformal (2SP)", "Lambert_Conformal_Conic_2SP", "Lambert_Conformal_Conic"]),
    method(9822, CONIC, &["Albers Equal Area", "Albers_Conic_Equal_Area", "Albers"]),
    method(9820, PLAIN, &["Lambert Azimuthal Equal Area", "Lambert_Azimuthal_Equal_Area"]),
    method(9835, CYLINDRIC, &["Lambert Cylindrical Equal Area", "Cylindrical_Equal_Area"]),
    method(1028, CYLINDRIC, &["Equidistant Cylindrical", "Equirectangular", "Plate_Carree"]),
    method(MERCATOR_A, SCALED, &["Mercator (variant A)", "Mercator_1SP"]),
    method(MERCATOR_B, CYLINDRIC, &["Mercator (variant B)", "Mercator_2SP", "Mercator"]),
    method(WEB_MERCATOR, PLAIN, &["Popular Visualisation Pseudo Mercator", "Mercator_Auxiliary_Sphere"]),
    method(POLAR_A, SCALED, &["Polar Stereographic (variant A)", "Polar_Stereographic"]),
    method(POLAR_B, POLAR, &["Polar Stereographic (variant B)", "Polar_Stereographic", "Stereographic_North_Pole", "Stereographic_South_Pole"]),
    method(9809, SCALED, &["Oblique Stereographic", "Oblique_Stereographic", "Double_Stereographic"]),
    method(9812, OBLIQUE, &["Hotine Oblique Mercator (variant A)", "Hotine_Oblique_Mercator", "Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Rectified_Skew_Orthomorphic_Natural_Origin"]),
    method(9815, CENTRED, &["Hotine Oblique Mercator (variant B)", "Hotine_Oblique_Mercator_Azimuth_Center", "Rectified_Skew_Orthomorphic_Center"]),
    method(9806, PLAIN, &["Cassini-Soldner", "Cassini_Soldner", "Cassini"]),
    method(9818, PLAIN, &["American Polyconic", "Polyconic"]),
    method(9811, PLAIN, &["New Zealand Map Grid", "New_Zealand_Map_Grid"]),
];

pub(super) struct Projection {
    /// As it was written.
    pub name: String,
    pub method: Option<&'static Method>,
    /// For each role, in degrees and metres.
    values: [f64; Role::ALL.len()],
    /// The parameters without a role, for a method that is not known.
    others: Vec<f64>,
}

impl Projection {
    /// One method may be written as a special case of another, and this takes it in its simplest form.
    pub fn new(name: &str, parameters: impl Iterator<Item = (Option<Role>, f64)>) -> Self {
        let (mut given, mut others) = ([None; Role::ALL.len()], Vec::new());
        for (role, value) in parameters {
            match role {
                Some(role) if given[role as usize].is_none() => given[role as usize] = Some(value),
                _ => others.push(value),
            }
        }
        let [latitude, longitude, scale, easting, northing, mut first, mut second, azimuth, skew] = given;
        let (mut latitude, scale, plain) = (latitude, scale.unwrap_or(1.0), squeezed(name));
        let known = METHODS.iter().find(|method| method.names.iter().any(|name| squeezed(name) == plain));
        let is_at_pole = latitude.is_some_and(|latitude| (latitude.abs() - 90.0).abs() < 1e-9);
        let code = match known.map(|method| method.code) {
            Some(CONIC_2SP)
                if second.is_none_or(|_| second == first) && first.is_none_or(|_| first == latitude) =>
            {
                (first, second) = (None, None);
                Some(CONIC_1SP)
            }
            Some(MERCATOR_B) if first.is_none_or(|first| first == 0.0) => Some(MERCATOR_A),
            Some(POLAR_A | POLAR_B) => {
                latitude = first.take().or(latitude);
                Some(if is_at_pole { POLAR_A } else { POLAR_B })
            }
            None if plain == "stereographic" && is_at_pole => Some(POLAR_A),
            other => other,
        };
        if second.is_some() && first > second {
            (first, second) = (second, first);
        }
        let method = METHODS.iter().find(|method| Some(method.code) == code);
        let values =
            [latitude, longitude, Some(scale), easting, northing, first, second, azimuth, skew.or(azimuth)];
        others.retain(|_| method.is_none());
        Self { name: name.to_owned(), method, values: values.map(|value| value.unwrap_or(0.0)), others }
    }

    pub fn value(&self, role: Role) -> f64 {
        self.values[role as usize]
    }

    pub fn has_method_of(&self, other: &Self) -> bool {
        // The EPSG tells the two orientations of Krovak's projection apart, and the others do not.
        let name = |it: &Self| squeezed(&it.name).replace("northorientated", "");
        match (self.method, other.method) {
            (Some(own), Some(other)) => own.code == other.code,
            _ => name(self) == name(other),
        }
    }

    /// To about a centimetre on the ground, since programs round them differently.
    pub fn has_values_of(&self, other: &Self) -> bool {
        let agrees = |role: Role| {
            let gap = (self.value(role) - other.value(role)).abs();
            match role {
                Easting | Northing => gap < 1e-2,
                Scale => gap < 1e-8,
                _ => (gap % 360.0).min(360.0 - gap % 360.0) < 1e-7,
            }
        };
        let mut others = self.others.iter().zip(&other.others);
        Role::ALL.into_iter().all(agrees) && others.all(|(a, b)| (a - b).abs() <= 1e-9 * a.abs())
    }
}
