//! What the body holds, and what each of its numbers is for.

use polysect_scene::Attribute;

use crate::Error;
use crate::text::{Scanner, quoted};

pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Type {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Axis(usize),
    Channel(usize),
    Corners,
    /// A face's list of texture coordinates.
    Uv,
    /// A vertex's number for the header's attribute of that position, and its place in that.
    Attribute(usize, usize),
    Unused,
}

pub(super) struct Property {
    pub role: Role,
    /// For a list, the type of its length.
    pub length: Option<Type>,
    pub value: Type,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Vertex,
    Face,
    /// Triangle strips, with -1 between them.
    Strips,
    Other,
}

pub(super) struct Element {
    pub kind: Kind,
    pub count: u64,
    pub properties: Vec<Property>,
}

impl Element {
    pub fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// Those of the vertices, without values.
    pub attributes: Vec<Attribute>,
    /// The name of the texture's file.
    pub texture: Option<String>,
}

/// Each further property of a vertex takes eight bytes at each corner, so only so many are kept.
const MOST_ATTRIBUTES: usize = 64;

fn word(scanner: &mut Scanner) -> Vec<u8> {
    scanner.skip_blanks().take_while(|byte| !byte.is_ascii_whitespace()).to_ascii_lowercase()
}

fn read_type(scanner: &mut Scanner) -> Result<Type, Error> {
    let start = *scanner.skip_blanks();
    Ok(match word(scanner).as_slice() {
        b"char" | b"int8" => Type::I8,
        b"uchar" | b"uint8" => Type::U8,
        b"short" | b"int16" => Type::I16,
        b"ushort" | b"uint16" => Type::U16,
        b"int" | b"int32" => Type::I32,
        b"uint" | b"uint32" => Type::U32,
        b"int64" => Type::I64,
        b"uint64" => Type::U64,
        b"float" | b"float32" => Type::F32,
        b"double" | b"float64" => Type::F64,
        _ => return Err(start.expected("a type such as `float` or `int`")),
    })
}

fn read_property(
    scanner: &mut Scanner,
    kind: Kind,
    attributes: &mut Vec<Attribute>,
) -> Result<Property, Error> {
    let length = scanner.skip_blanks().eat_word("list").then(|| read_type(scanner)).transpose()?;
    let (value, start) = (read_type(scanner)?, *scanner.skip_blanks());
    let name = word(scanner);
    let among = |names: &[&str]| {
        names.iter().position(|known| known.as_bytes() == name.strip_prefix(b"diffuse_").unwrap_or(&name))
    };
    let role = match (kind, length) {
        (Kind::Other, _) | (Kind::Vertex, Some(_)) => None,
        (_, Some(_)) => {
            among(&["vertex_indices", "vertex_index"])
                .map(|_| Role::Corners)
                .or(among(&["texcoord"]).filter(|_| kind == Kind::Face).map(|_| Role::Uv))
        }
        (_, None) => (among(&["x", "y", "z"]).filter(|_| kind == Kind::Vertex).map(Role::Axis))
            .or(among(&["red", "green", "blue", "alpha"]).map(Role::Channel)),
    };
    let role = role.or_else(|| {
        (kind == Kind::Vertex && length.is_none() && attributes.len() < MOST_ATTRIBUTES).then_some(())?;
        let uv = among(&["s", "t", "u", "v", "texture_u", "texture_v"])
            .map(|at| (Attribute::UV.into(), 2, at % 2));
        let normal = among(&["nx", "ny", "nz"]).map(|at| (Attribute::NORMAL.into(), 3, at));
        let (name, width, at) =
            uv.or(normal).unwrap_or_else(|| (String::from_utf8_lossy(scanner.since(&start)), 1, 0));
        let known = attributes.iter().position(|known| known.name == name && known.width == width);
        attributes.extend(known.is_none().then(|| Attribute::new(name, width, Vec::new())));
        Some(Role::Attribute(known.unwrap_or(attributes.len() - 1), at))
    });
    Ok(Property { role: role.unwrap_or(Role::Unused), length, value })
}

/// Leaves the scanner at the first byte of the body.
pub(super) fn read(scanner: &mut Scanner) -> Result<Header, Error> {
    if !scanner.skip_space().eat_word("ply") {
        return Err(scanner.expected("`ply`"));
    }
    let has_bare_returns = matches!(scanner.skip_blanks().rest(), [b'\r', next, ..] if *next != b'\n');
    let (mut encoding, mut elements, mut starts) = (None, Vec::<Element>::new(), Vec::new());
    let (mut attributes, mut texture) = (Vec::new(), None);
    loop {
        let start = *scanner.skip_space();
        match (word(scanner).as_slice(), elements.last_mut()) {
            (b"end_header", _) => break,
            (b"comment", _) if scanner.skip_blanks().eat_word("TextureFile") => {
                texture = Some(
                    String::from_utf8_lossy(&crate::encoding::decode(
                        scanner.take_while(|byte| !matches!(byte, b'\n' | b'\r')).trim_ascii(),
                    ))
                    .into_owned(),
                )
            }
            (b"comment" | b"obj_info", _) => {}
            (b"format", _) => {
                encoding = Some(match word(scanner).as_slice() {
                    b"ascii" => Encoding::Text,
                    b"binary_little_endian" => Encoding::LittleEndian,
                    b"binary_big_endian" => Encoding::BigEndian,
                    other => return Err(start.fault(format!("{} is not an encoding of PLY", quoted(other)))),
                })
            }
            (b"element", _) => {
                let kind = match word(scanner).as_slice() {
                    b"vertex" => Kind::Vertex,
                    b"face" => Kind::Face,
                    b"tristrips" => Kind::Strips,
                    _ => Kind::Other,
                };
                let count = scanner.skip_blanks().integer("the number of elements")?;
                elements.push(Element { kind, count, properties: Vec::new() });
                starts.push(start);
            }
            (b"property", Some(element)) => {
                element.properties.push(read_property(scanner, element.kind, &mut attributes)?)
            }
            _ => return Err(start.expected("`element`, its `property` or `end_header`")),
        }
        scanner.skip_line();
    }
    let encoding = encoding.ok_or_else(|| scanner.fault("the header has no `format` line"))?;
    // Exactly one line end is passed, since a binary body may start with the same byte.
    if !(scanner.skip_blanks().eat(b'\r') && has_bare_returns) {
        scanner.eat(b'\n');
    }
    for (element, start) in elements.iter().zip(starts).filter(|entry| entry.0.count > 0) {
        check(element, scanner.rest().len()).map_err(|cause| start.fault(cause))?;
    }
    Ok(Header { encoding, elements, attributes, texture })
}

fn check(element: &Element, bytes: usize) -> Result<(), String> {
    let Element { kind, count, properties } = element;
    match kind {
        _ if count.saturating_mul(properties.len() as u64) > bytes as u64 => {
            Err(format!("the header counts {count} elements, past the limit of what {bytes} bytes can hold"))
        }
        Kind::Vertex if !(0..3).all(|axis| element.has(Role::Axis(axis))) => {
            Err("vertices need the properties x, y and z".to_owned())
        }
        Kind::Face | Kind::Strips if !element.has(Role::Corners) => {
            Err("faces need a list named vertex_indices".to_owned())
        }
        _ => Ok(()),
    }
}
