//! What `terrio-crs` makes of a system. It reads, identifies and converts; a code or a conversion is believed
//! only if it puts points of the earth where the definition itself does.

use std::borrow::Cow;

use serde_json::Value;
use terrio_crs::{SpatialRef, Transformer};

use super::{EPSG, Id, WGS_84, id_of_name, is_wkt, is_wkt_1};

/// Esri's names for projections that the crate knows by others, and for a parameter of the first two.
const ESRI_NAMES: [(&str, &str); 3] = [
    ("\"Rectified_Skew_Orthomorphic_Natural_Origin\"", "\"Hotine_Oblique_Mercator\""),
    ("\"Rectified_Skew_Orthomorphic_Center\"", "\"Hotine_Oblique_Mercator_Azimuth_Center\""),
    (
        "PROJECTION[\"Behrmann\"],PARAMETER",
        "PROJECTION[\"Cylindrical_Equal_Area\"],PARAMETER[\"Standard_Parallel_1\",30],PARAMETER",
    ),
];
const ESRI_SKEW: (&str, &str) = ("\"XY_Plane_Rotation\"", "\"rectified_grid_angle\"");
/// Programs round parameters differently. That moves a point by up to so many metres, and so many more for
/// each metre that it is from the origin.
const NOISE: [f64; 2] = [0.01, 2e-8];

#[derive(Debug)]
pub(super) struct Definition {
    pub id: Option<Id>,
    /// What its text says, without any code. A name has what its code says.
    own: Option<SpatialRef>,
    /// What its code says.
    listed: Option<SpatialRef>,
}

impl Definition {
    pub fn of(text: &str, stated: Option<&Id>) -> Self {
        let json = serde_json::from_str::<Value>(text).ok().filter(Value::is_object);
        let stated = stated.cloned().or_else(|| id_in(json.as_ref()?));
        let read = match json {
            Some(json) => of_projjson(json),
            None if is_wkt(text) => Some(of_wkt(text)),
            None if text.starts_with('+') => SpatialRef::from_proj4(text).ok(),
            None => {
                let listed = stated.as_ref().and_then(listed).or_else(|| of_two_codes(text));
                return Self { id: stated, own: listed.clone(), listed };
            }
        };
        // The crate looks up only well-known text by itself.
        let looked_up = |read: &SpatialRef| Some((EPSG, terrio_crs::identify_epsg(&read.to_wkt()?)?));
        let found = read.as_ref().and_then(|read| read.authority().or_else(|| looked_up(read)));
        let found = found.map(|(name, code)| (name.to_owned(), code));
        let own = read.map(|read| SpatialRef { epsg: None, esri: None, ..read });
        let is_borne_out =
            |id: &Id| own.as_ref().zip(listed(id)).and_then(|(own, it)| agree(own, &it)) != Some(false);
        let id = [stated, found].into_iter().flatten().find(is_borne_out);
        Self { listed: id.as_ref().and_then(listed), id, own }
    }

    fn readings(&self) -> impl Iterator<Item = &SpatialRef> {
        self.own.iter().chain(&self.listed)
    }

    pub fn is_geographic(&self) -> bool {
        self.readings().any(SpatialRef::is_geographic)
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let is_same = |a: &SpatialRef, b: &SpatialRef| datum(a) == datum(b) && agree(a, b) == Some(true);
        self.readings().any(|own| other.readings().any(|other| is_same(own, other)))
    }

    pub fn to_wkt(&self) -> Option<String> {
        self.listed.iter().chain(&self.own).find_map(SpatialRef::to_wkt)
    }

    pub fn to_wkt_1(&self) -> Option<String> {
        self.to_wkt().filter(|text| is_wkt_1(text)).or_else(|| {
            let parameters = terrio_crs::wkt_proj(&self.to_wkt()?)?;
            let own = self.own.as_ref()?;
            let on_datum = own.geographic_code().and_then(|code| terrio_crs::from_proj_on(&parameters, code));
            let text = on_datum.or_else(|| SpatialRef::from_proj4(&parameters).ok()?.to_wkt())?;
            let again = of_wkt(&text);
            // A datum that no register knows has only its name to lose.
            let has_datum = datum(own).ok() == datum(&again).ok();
            (is_wkt_1(&text) && has_datum && agree(own, &again) == Some(true)).then_some(text)
        })
    }

    pub fn to_projjson(&self) -> Option<String> {
        let spelled = |system: &SpatialRef| {
            let mut json = match system.to_projjson() {
                Ok(text) => serde_json::from_str(&text).ok()?,
                Err(_) => system.to_gdal_projjson(false).ok()?,
            };
            // The crate repeats any code that a text claims.
            if self.id.is_none() {
                json.as_object_mut()?.remove("id");
            }
            let again = of_projjson(json.clone()).and_then(|again| agree(system, &again));
            (again != Some(false)).then(|| json.to_string())
        };
        self.listed.iter().chain(&self.own).find_map(spelled)
    }
}

fn listed((authority, code): &Id) -> Option<SpatialRef> {
    match authority.as_str() {
        EPSG => SpatialRef::from_epsg(*code).ok(),
        "ESRI" => SpatialRef::from_esri(*code).ok(),
        "IAU_2015" => SpatialRef::from_iau(*code).ok(),
        _ => None,
    }
}

/// Its code or, if it is not known, the letters and digits of its name. Esri puts `D_` before that.
fn datum(system: &SpatialRef) -> Result<u32, String> {
    system.geographic_code().and_then(terrio_crs::geographic_datum).ok_or_else(|| {
        let text = system.to_wkt().unwrap_or_default();
        let name = text.split_once("DATUM[").and_then(|(_, rest)| rest.split('"').nth(1)).unwrap_or_default();
        name.trim_start_matches("D_").to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")
    })
}

/// A horizontal and a vertical system, as in `EPSG:4326+5773`.
fn of_two_codes(name: &str) -> Option<SpatialRef> {
    let (horizontal, vertical) = name.split_once('+')?;
    SpatialRef::compound(id_of_name(horizontal)?.1, vertical.parse().ok()?).ok()
}

fn of_wkt(text: &str) -> SpatialRef {
    let known = ESRI_NAMES.iter().find(|name| text.contains(name.0));
    let renamed = known.map(|(old, new)| text.replace(old, new).replace(ESRI_SKEW.0, ESRI_SKEW.1));
    SpatialRef::from_wkt(renamed.as_deref().unwrap_or(text))
}

fn id_in(json: &Value) -> Option<Id> {
    let id = json.get("id").unwrap_or(&json["ids"][0]);
    let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), str::to_owned);
    id_of_name(&format!("{}:{code}", id["authority"].as_str()?))
}

/// The crate takes one version of the schema, with all that other writers may leave out, and no vertical part.
fn of_projjson(mut json: Value) -> Option<SpatialRef> {
    fn complete(system: &mut Value) {
        let Some(members) = system.as_object_mut() else { return };
        members.remove("$schema");
        members.entry("type").or_insert("GeographicCRS".into());
        members.iter_mut().filter(|member| member.0.ends_with("_crs")).for_each(|member| complete(member.1));
    }
    complete(&mut json);
    match json.pointer_mut("/components/0") {
        Some(horizontal) => of_projjson(horizontal.take()),
        None => SpatialRef::from_projjson(&json.to_string()).ok(),
    }
}

/// In the first well-known text, GDAL and Esri give the meridian of Paris in degrees even where all other angles are in
/// grads. The crate reads it in grads, as the standard says, which would move a French grid by 19 km.
fn with_meridian_in_grads(system: &SpatialRef) -> Option<SpatialRef> {
    const PARIS_IN_DEGREES: f64 = 2.3372;
    fn number_after<'t>(text: &'t str, keyword: &str) -> Option<(&'t str, &'t str)> {
        let rest = text.split_once(keyword)?.1.split_once(',')?.1;
        Some(rest.split_at(rest.find([',', ']'])?))
    }
    let text = system.wkt.as_deref().filter(|text| system.epsg.is_none() && is_wkt_1(text))?;
    let (meridian, rest) = number_after(text, "PRIMEM[")?;
    let [degrees, unit] =
        [meridian, number_after(rest, "UNIT[")?.0].map(|number| number.trim().parse::<f64>().ok());
    let is_in_degrees = (degrees? - PARIS_IN_DEGREES).abs() < 1e-4 && (unit?.to_degrees() - 0.9).abs() < 1e-6;
    let start = &text[..text.len() - rest.len() - meridian.len()];
    let text = format!("{start}{}{rest}", degrees? / 0.9);
    is_in_degrees.then(|| SpatialRef { epsg: None, esri: None, ..SpatialRef::from_wkt(&text) })
}

/// Whether two systems give the same coordinates to points all over the earth, if both can be computed.
fn agree(a: &SpatialRef, b: &SpatialRef) -> Option<bool> {
    let [a, b] =
        [a, b].map(|system| with_meridian_in_grads(system).map_or(Cow::Borrowed(system), Cow::Owned));
    let (a, b) = (&*a, &*b);
    // A system on a datum that is not known may be that of another planet.
    let earth = match (a.geographic_code(), a.geographic_wkt()) {
        (None, Some(text)) => SpatialRef::from_wkt(&text),
        (None, None) if a.is_geographic() => a.clone(),
        (code, _) => SpatialRef::from_epsg(code.unwrap_or(WGS_84)).ok()?,
    };
    let [into_a, into_b] = [a, b].map(|system| Transformer::new(&earth, system).ok());
    let (into_a, into_b, unit) = (into_a?, into_b?, a.metres_per_unit());
    let longitudes = (-175..180).step_by(25).map(f64::from);
    let places = longitudes.flat_map(|x| (-80..90).step_by(23).map(move |y| (x, f64::from(y))));
    let gaps = places.filter_map(|(x, y)| {
        let (p, q) = (into_a.transform(x, y).ok()?, into_b.transform(x, y).ok()?);
        // Far from its middle, a projection's series say nothing.
        let out = Some(libm::hypot(p.0, p.1) * unit).filter(|&out| out < 5e7)?;
        Some(libm::hypot(p.0 - q.0, p.1 - q.1) * unit <= NOISE[0] + NOISE[1] * out)
    });
    let verdict = gaps.reduce(|all, next| all && next);
    // The crate keeps its warnings for each thread until they are taken.
    drop((into_a, into_b));
    terrio_crs::take_warnings();
    verdict
}
