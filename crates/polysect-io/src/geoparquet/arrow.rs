//! GeoArrow's nested lists of coordinates, as the WKB that has the same nesting.

use parquet::record::Field;

/// The encodings, in the order of their numbers in WKB.
const ENCODINGS: [&str; 6] =
    ["point", "linestring", "polygon", "multipoint", "multilinestring", "multipolygon"];
const POINT: u32 = 1;
const POLYGON: u32 = 3;

/// WKB's number for the type of geometry that an encoding holds.
pub(super) fn type_of(encoding: &str) -> Option<u32> {
    (1..).zip(ENCODINGS).find(|known| known.1.eq_ignore_ascii_case(encoding)).map(|known| known.0)
}

/// `None` if the field does not nest as its type does.
pub(super) fn to_wkb(field: &Field, kind: u32) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    geometry(field, kind, &mut bytes).map(|()| bytes)
}

fn geometry(field: &Field, kind: u32, bytes: &mut Vec<u8>) -> Option<()> {
    bytes.push(1);
    bytes.extend((kind + more_axes(field).unwrap_or(0)).to_le_bytes());
    if kind <= POLYGON {
        return lists(field, kind - POINT, bytes);
    }
    counted(field, bytes)?.iter().try_for_each(|part| geometry(part, kind - POLYGON, bytes))
}

/// What WKB adds to a type for the Z and M values that its first point has.
fn more_axes(field: &Field) -> Option<u32> {
    match field {
        Field::ListInternal(list) => list.elements().iter().find_map(more_axes),
        Field::Group(point) => {
            let has = |axis: &str| u32::from(point.get_column_iter().any(|column| column.0 == axis));
            Some(1000 * has("z") + 2000 * has("m"))
        }
        _ => None,
    }
}

fn counted<'a>(field: &'a Field, bytes: &mut Vec<u8>) -> Option<&'a [Field]> {
    let Field::ListInternal(list) = field else { return None };
    bytes.extend(u32::try_from(list.len()).ok()?.to_le_bytes());
    Some(list.elements())
}

fn lists(field: &Field, depth: u32, bytes: &mut Vec<u8>) -> Option<()> {
    if depth > 0 {
        return counted(field, bytes)?.iter().try_for_each(|item| lists(item, depth - 1, bytes));
    }
    let Field::Group(point) = field else { return None };
    for axis in ["x", "y", "z", "m"] {
        match point.get_column_iter().find(|column| column.0 == axis) {
            Some((_, Field::Double(value))) => bytes.extend(value.to_le_bytes()),
            Some((_, Field::Null)) => bytes.extend(f64::NAN.to_le_bytes()),
            None if matches!(axis, "z" | "m") => {}
            _ => return None,
        }
    }
    Some(())
}
