//! Transforms, applied from left to right. Angles are in degrees.

use polysect_geometry::nalgebra::{Affine3, Matrix3, Matrix4, Vector3};
use polysect_geometry::sin_cos_degrees;

use super::tokens::Tokens;
use crate::Error;
use crate::text::quoted;

pub(super) fn read(tokens: &mut Tokens) -> Result<Affine3<f64>, Error> {
    let mut all = Matrix4::identity();
    while tokens.peek()? == Some(b'-') {
        let start = tokens.0;
        let flag = tokens.0.take_while(|byte| byte == b'-' || byte.is_ascii_alphanumeric());
        let numbers = tokens.numbers()?;
        let matrix = matrix(flag, &numbers).filter(|matrix| matrix.iter().all(|x| x.is_finite()));
        all = matrix.ok_or_else(|| {
            start.fault(format!("{} with these {} numbers is not a transform", quoted(flag), numbers.len()))
        })? * all;
    }
    Ok(Affine3::from_matrix_unchecked(all))
}

fn matrix(flag: &[u8], numbers: &[f64]) -> Option<Matrix4<f64>> {
    let (&[b'-', kind, target], identity) = (flag, Matrix3::identity()) else { return None };
    let (direction, rest) = match (target, numbers) {
        (b'x'..=b'z', _) => (Some(Vector3::ith(usize::from(target - b'x'), 1.0)), numbers),
        (b'v', [x, y, z, rest @ ..]) if kind == b'm' || !rest.is_empty() => {
            (Some(Vector3::new(*x, *y, *z)), rest)
        }
        (b'a' | b'v' | b'3' | b'4', _) => (None, numbers),
        _ => return None,
    };
    let along = |direction: Vector3<f64>| direction * direction.transpose() / direction.norm_squared();
    let linear = match (kind, target, direction, rest) {
        (b't', _, Some(direction), &[amount]) => {
            return Some(Matrix4::new_translation(&(direction.normalize() * amount)));
        }
        (b't', b'a', None, &[amount]) => return Some(Matrix4::new_translation(&Vector3::repeat(amount))),
        (b't', b'a' | b'v', None, &[x, y, z]) => {
            return Some(Matrix4::new_translation(&Vector3::new(x, y, z)));
        }
        (b's', _, Some(direction), &[factor]) => identity - along(direction) + along(direction) * factor,
        (b's', b'a', None, &[factor]) => identity * factor,
        (b's', b'a' | b'v', None, &[x, y, z]) => Matrix3::from_diagonal(&Vector3::new(x, y, z)),
        (b'r', _, Some(direction), &[degrees]) => rotation(direction.normalize(), degrees),
        (b'r', b'a', None, &[degrees]) => return matrix(flag, &[degrees; 3]),
        (b'r', b'a', None, &[x, y, z]) => {
            rotation(Vector3::z(), z) * rotation(Vector3::y(), y) * rotation(Vector3::x(), x)
        }
        (b'm', _, Some(direction), []) => identity - along(direction) * 2.0,
        (b'm', b'a', None, []) => -identity,
        (b'M', b'3', None, _) if rest.len() == 9 => Matrix3::from_row_slice(rest),
        (b'M', b'4', None, _) if rest.len() == 16 => {
            let written = Matrix4::from_row_slice(rest);
            return [written, written.transpose()]
                .into_iter()
                .find(|matrix| matrix.row(3).iter().eq(&[0.0, 0.0, 0.0, 1.0]));
        }
        _ => return None,
    };
    Some(linear.to_homogeneous())
}

/// Exact for quarter turns about an axis, so that faces that should be flush are.
fn rotation(axis: Vector3<f64>, degrees: f64) -> Matrix3<f64> {
    let [sine, cosine] = sin_cos_degrees(degrees);
    let along = axis * axis.transpose();
    along + (Matrix3::identity() - along) * cosine + axis.cross_matrix() * sine
}
