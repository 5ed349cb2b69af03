//! The elements, from text or from binary data.

use super::header::{Element, Kind, Property, Role, Type};
use crate::binary::Cursor;
use crate::labeller::Polygons;
use crate::text::Scanner;
use crate::{Error, colour};

pub(super) trait Numbers: Copy {
    /// It need not be finite.
    fn next(&mut self, of: Type) -> Result<f64, Error>;
    /// At the next number.
    fn refuse(self, cause: String) -> Error;
    fn remainder(&self) -> &[u8];
}

impl Numbers for Scanner<'_> {
    #[inline(always)]
    fn next(&mut self, of: Type) -> Result<f64, Error> {
        self.skip_space();
        if !matches!(of, Type::F32 | Type::F64)
            && let Some(whole) = self.digits()
        {
            return Ok(whole as f64);
        }
        self.any_number(b"")
    }

    fn refuse(mut self, cause: String) -> Error {
        self.skip_space().fault(cause)
    }

    fn remainder(&self) -> &[u8] {
        self.rest()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Binary<'a, const IS_BIG_ENDIAN: bool>(pub Cursor<'a>);

impl<const IS_BIG_ENDIAN: bool> Binary<'_, IS_BIG_ENDIAN> {
    #[inline(always)]
    fn little<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = self.0.array()?;
        if IS_BIG_ENDIAN {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl<const IS_BIG_ENDIAN: bool> Numbers for Binary<'_, IS_BIG_ENDIAN> {
    #[inline(always)]
    fn next(&mut self, of: Type) -> Result<f64, Error> {
        Ok(match of {
            Type::I8 => i8::from_le_bytes(self.little()?).into(),
            Type::U8 => u8::from_le_bytes(self.little()?).into(),
            Type::I16 => i16::from_le_bytes(self.little()?).into(),
            Type::U16 => u16::from_le_bytes(self.little()?).into(),
            Type::I32 => i32::from_le_bytes(self.little()?).into(),
            Type::U32 => u32::from_le_bytes(self.little()?).into(),
            Type::I64 => i64::from_le_bytes(self.little()?) as f64,
            Type::U64 => u64::from_le_bytes(self.little()?) as f64,
            Type::F32 => f32::from_le_bytes(self.little()?).into(),
            Type::F64 => f64::from_le_bytes(self.little()?),
        })
    }

    fn refuse(self, cause: String) -> Error {
        self.0.fault(cause)
    }

    fn remainder(&self) -> &[u8] {
        self.0.rest()
    }
}

/// Ends a triangle strip.
const BREAK: u32 = u32::MAX;

pub(super) fn read(
    mut numbers: impl Numbers,
    elements: &[Element],
    mut found: Polygons,
) -> Result<Polygons, Error> {
    let of_vertices = elements.iter().filter(|element| element.kind == Kind::Vertex);
    let vertices = of_vertices.map(|element| element.count).sum::<u64>().min(BREAK.into()) as u32;
    let (mut strips, mut uv) = (Vec::new(), Vec::new());
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let (kind, has_colour) = (element.kind, (0..3).all(|channel| element.has(Role::Channel(channel))));
        for _ in 0..element.count {
            let (mut point, mut rgba) = ([0.0; 3], [1.0; 4]);
            if kind == Kind::Vertex {
                found
                    .of_points
                    .iter_mut()
                    .for_each(|it| it.values.resize(it.values.len() + it.width, f64::NAN));
            }
            let first_corner = found.indices.len();
            for property in &element.properties {
                if let Some(length) = property.length {
                    let corners = if kind == Kind::Strips { &mut strips } else { &mut found.indices };
                    read_list(&mut numbers, (kind, property), length, vertices, (corners, &mut uv))?;
                    continue;
                }
                let (start, value) = (numbers, numbers.next(property.value)?);
                match property.role {
                    Role::Axis(axis) if value.is_finite() => point[axis] = value,
                    Role::Axis(_) => {
                        return Err(start.refuse(format!("the coordinate {value} is not a finite number")));
                    }
                    Role::Channel(channel) => rgba[channel] = value / full_channel(property.value),
                    Role::Attribute(attribute, at) if value.is_finite() => {
                        let attribute = &mut found.of_points[attribute];
                        attribute.values[attribute.width * found.points.len() + at] = value;
                    }
                    Role::Corners | Role::Uv | Role::Attribute(..) | Role::Unused => {}
                }
            }
            let colour = has_colour.then(|| colour::bytes(rgba));
            match kind {
                Kind::Vertex => {
                    found.points.push(point);
                    found.point_colours.extend(colour.map(Some));
                }
                Kind::Face => {
                    if uv.len() == 2 * (found.indices.len() - first_corner) {
                        found.uv.resize(2 * first_corner, f64::NAN);
                        found.uv.append(&mut uv);
                    }
                    uv.clear();
                    found.end_face(colour)
                }
                Kind::Strips => add_strips(&std::mem::take(&mut strips), colour, &mut found),
                Kind::Other => {}
            }
        }
    }
    if numbers.remainder().iter().any(|&byte| byte != 0 && !byte.is_ascii_whitespace()) {
        return Err(numbers.refuse("the file holds more than its header counts".to_owned()));
    }
    Ok(found)
}

#[inline(always)]
fn read_list(
    numbers: &mut impl Numbers,
    (kind, property): (Kind, &Property),
    length: Type,
    vertices: u32,
    (corners, uv): (&mut Vec<u32>, &mut Vec<f64>),
) -> Result<(), Error> {
    let (start, length) = (*numbers, numbers.next(length)?);
    if f64::from(length as u32) != length {
        return Err(start.refuse(format!("{length} is not the length of a list")));
    }
    for _ in 0..length as u32 {
        let (start, index) = (*numbers, numbers.next(property.value)?);
        if property.role != Role::Corners {
            uv.extend((property.role == Role::Uv).then_some(index));
            continue;
        }
        corners.push(match index as u32 {
            whole if f64::from(whole) == index && whole < vertices => whole,
            _ if kind == Kind::Strips && index == -1.0 => BREAK,
            _ => {
                return Err(start
                    .refuse(format!("a face uses vertex {index}, but there are only {vertices}, from 0")));
            }
        });
    }
    Ok(())
}

fn full_channel(of: Type) -> f64 {
    match of {
        Type::F32 | Type::F64 => 1.0,
        Type::U16 => 65_535.0,
        _ => 255.0,
    }
}

fn add_strips(strips: &[u32], colour: Option<[u8; 4]>, found: &mut Polygons) {
    for (position, three) in
        strips.split(|&index| index == BREAK).flat_map(|strip| strip.windows(3).enumerate())
    {
        let [a, b, c] = [three[position % 2], three[1 - position % 2], three[2]];
        // A repeated vertex only turns the strip round.
        if a != b && b != c && c != a {
            found.indices.extend([a, b, c]);
            found.end_face(colour);
        }
    }
}
