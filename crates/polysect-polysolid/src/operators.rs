//! Boolean operations on [`Polysolid`]s.

use std::borrow::Borrow;
use std::ops::{BitAnd, BitOr, BitXor, Not, Sub};

use polysect_geometry::{Expression, Operation};

use crate::error::same_dimension;
use crate::node::Shape;
use crate::{Error, Polysolid, combine};

fn of_one_space<'a>(operands: impl IntoIterator<Item = &'a Polysolid>) -> Result<Vec<Shape>, Error> {
    let shapes: Vec<_> = operands.into_iter().map(|operand| operand.root.clone()).collect();
    shapes.iter().try_for_each(|shape| same_dimension(shapes[0].dimension(), shape.dimension()))?;
    Ok(shapes)
}

/// One operation on any number of polysolids, at least one, of one dimension.
pub fn boolean<'a>(
    operation: Operation,
    operands: impl IntoIterator<Item = &'a Polysolid>,
) -> Result<Polysolid, Error> {
    let shapes = of_one_space(operands)?;
    let root = match operation {
        Operation::Difference => shapes.split_first().map(|(first, rest)| {
            combine::all(Operation::Union, rest.to_vec())
                .map_or(first.clone(), |rest| combine::pair(operation, first, &rest))
        }),
        _ => combine::all(operation, shapes),
    };
    Ok(Polysolid::new(root.ok_or(Error::NoOperands)?))
}

/// An expression of polysolids of one dimension. Its result may be unbounded.
pub fn evaluate<'a>(
    expression: &Expression,
    operands: impl IntoIterator<Item = &'a Polysolid>,
) -> Result<Polysolid, Error> {
    let shapes = of_one_space(operands)?;
    expression.require_operands(shapes.len())?;
    let binary = |operation, a, b| combine::pair(operation, &a, &b);
    Ok(Polysolid::new(expression.fold(|operand| shapes[operand].clone(), |shape| shape.negated(), binary)))
}

impl Not for &Polysolid {
    type Output = Polysolid;

    fn not(self) -> Polysolid {
        Polysolid::new(self.root.negated())
    }
}

impl Not for Polysolid {
    type Output = Self;

    fn not(self) -> Self {
        !&self
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $operation:ident),*) => {$(
        impl<T: Borrow<Polysolid>> $name<T> for &Polysolid {
            type Output = Result<Polysolid, Error>;

            fn $method(self, other: T) -> Self::Output {
                boolean(Operation::$operation, [self, other.borrow()])
            }
        }

        impl<T: Borrow<Polysolid>> $name<T> for Polysolid {
            type Output = Result<Polysolid, Error>;

            fn $method(self, other: T) -> Self::Output {
                (&self).$method(other)
            }
        }
    )*};
}
operators!(BitOr bitor Union, BitAnd bitand Intersection, Sub sub Difference, BitXor bitxor Xor);
