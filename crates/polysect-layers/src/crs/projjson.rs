//! PROJJSON, which GeoParquet uses. It has the structure of the second version of well-known text.

use serde_json::{Value, json};

use super::definition::{DEGREE, Definition};
use super::methods::Role;
use super::tree::quote;

/// As much of it as a [`Definition`] takes.
pub(super) fn to_wkt(text: &str) -> Option<String> {
    Some(system(&serde_json::from_str::<Value>(text).ok().filter(Value::is_object)?))
}

fn name(object: &Value) -> String {
    quote(object["name"].as_str().unwrap_or_default())
}

/// These all start with a comma, or are empty.
fn id(object: &Value) -> String {
    let id = if object["id"].is_null() { &object["ids"][0] } else { &object["id"] };
    let code = id["code"].as_str().map_or_else(|| id["code"].to_string(), quote);
    id["authority"].as_str().map_or_else(String::new, |authority| format!(",ID[{},{code}]", quote(authority)))
}

fn unit(unit: &Value) -> String {
    match (unit.as_str(), unit["conversion_factor"].as_f64()) {
        (Some(name), _) => format!(",UNIT[{},{}]", quote(name), if name == "degree" { DEGREE } else { 1.0 }),
        (_, Some(size)) => format!(",UNIT[{},{size}]", name(unit)),
        _ => String::new(),
    }
}

fn system(crs: &Value) -> String {
    let (name, id, axis) = (name(crs), id(crs), &crs["coordinate_system"]["axis"][0]);
    if crs["source_crs"].is_object() {
        return system(&crs["source_crs"]);
    } else if crs["components"][0].is_object() {
        return format!("COMPOUNDCRS[{name},{}{id}]", system(&crs["components"][0]));
    } else if crs["base_crs"].is_object() {
        let parameter =
            |it: &Value| format!(",PARAMETER[{},{}{}]", self::name(it), it["value"], unit(&it["unit"]));
        let conversion = &crs["conversion"];
        let parameters: String =
            conversion["parameters"].as_array().into_iter().flatten().map(parameter).collect();
        let (base, method, unit) =
            (system(&crs["base_crs"]), self::name(&conversion["method"]), unit(&axis["unit"]));
        return format!("PROJCRS[{name},{base},CONVERSION[\"\",METHOD[{method}]{parameters}]{unit}{id}]");
    }
    let datum = if crs["datum"].is_null() { &crs["datum_ensemble"] } else { &crs["datum"] };
    // A measure is a number in the usual unit, or an object with its own.
    let measure = |it: &Value, usual: f64| {
        it.as_f64().or_else(|| {
            Some(it["value"].as_f64()? * it["unit"]["conversion_factor"].as_f64().unwrap_or(usual) / usual)
        })
    };
    let (ellipsoid, meridian) = (&datum["ellipsoid"], &datum["prime_meridian"]);
    let Some(radius) = measure(&ellipsoid["semi_major_axis"], 1.0).or(measure(&ellipsoid["radius"], 1.0))
    else {
        return format!("ENGCRS[{name}{id}]");
    };
    let from_axes = measure(&ellipsoid["semi_minor_axis"], 1.0).map(|minor| radius / (radius - minor));
    let flattening = ellipsoid["inverse_flattening"].as_f64().or(from_axes).filter(|it| it.is_finite());
    let meridian =
        measure(&meridian["longitude"], DEGREE).map(|at| format!(",PRIMEM[{},{at}]", self::name(meridian)));
    format!(
        "GEOGCRS[{name},DATUM[{},ELLIPSOID[{},{radius},{}]]{}{}{id}]",
        self::name(datum),
        self::name(ellipsoid),
        flattening.unwrap_or(0.0),
        meridian.unwrap_or_default(),
        unit(&axis["unit"]),
    )
}

/// `None` if its method is not known.
pub(super) fn of(definition: &Definition, code: Option<u32>) -> Option<Value> {
    let id = |code: u32| json!({"authority": "EPSG", "code": code});
    let (kind, usual, size) = if definition.projection.is_some() {
        ("LinearUnit", "metre", 1.0)
    } else {
        ("AngularUnit", "degree", DEGREE)
    };
    let unit = match &definition.unit {
        (_, own) if (own / size - 1.0).abs() < 1e-9 => json!(usual),
        (name, own) => json!({"type": kind, "name": name, "conversion_factor": own}),
    };
    let axes = |subtype: &str, names: [&str; 2], directions: &[String], unit: &Value| {
        let axis = |direction: &String| {
            let name = names[usize::from(matches!(direction.as_str(), "north" | "south"))];
            json!({"name": name, "abbreviation": name[..1], "direction": direction, "unit": unit})
        };
        json!({"subtype": subtype, "axis": directions.iter().map(axis).collect::<Vec<_>>()})
    };
    let usual_order = ["east", "north"].map(str::to_owned);
    // Near a pole both axes point the same way, along meridians that the first version of WKT leaves out.
    let order = match &definition.axes[..] {
        stated @ [a, b] if a != b && stated.iter().all(|it| it != "unknown" && it != "other") => stated,
        _ => &usual_order,
    };
    let mut datum = json!({
        "type": "GeodeticReferenceFrame",
        "name": if definition.datum == "WGS_1984" { "World Geodetic System 1984".into() } else { definition.datum.replace('_', " ") },
        "ellipsoid": {
            "name": definition.ellipsoid,
            "semi_major_axis": definition.radius,
            "inverse_flattening": definition.inverse_flattening,
        },
        "prime_meridian": {"name": definition.meridian.0, "longitude": definition.meridian.1},
    });
    if let Some(code) = definition.datum_code {
        datum["id"] = id(code);
    }
    let mut crs = json!({"type": "GeographicCRS", "name": definition.base_name, "datum": datum});
    let angles = ["Longitude", "Latitude"];
    if let Some(projection) = &definition.projection {
        let method = projection.method?;
        let parameter = |&(role, code, name): &(Role, u32, &str)| {
            let unit = if role.is_length() {
                "metre"
            } else if role == Role::Scale {
                "unity"
            } else {
                "degree"
            };
            json!({"name": name, "value": projection.value(role), "unit": unit, "id": id(code)})
        };
        crs["coordinate_system"] =
            axes("ellipsoidal", angles, &["north".into(), "east".into()], &json!("degree"));
        crs = json!({
            "type": "ProjectedCRS",
            "name": definition.name,
            "base_crs": crs,
            "conversion": {
                "name": "unnamed",
                "method": {"name": method.names[0], "id": id(method.code)},
                "parameters": method.parameters.iter().map(parameter).collect::<Vec<_>>(),
            },
            "coordinate_system": axes("Cartesian", ["Easting", "Northing"], order, &unit),
        });
    } else {
        crs["coordinate_system"] = axes("ellipsoidal", angles, order, &unit);
    }
    if let Some(code) = code {
        crs["id"] = id(code);
    }
    Some(crs)
}
