//! Booleans of meshes.

use polysect_geometry::tally::Rule;
use polysect_geometry::{Expression, Mesh, Operation};
use polysect_partition::{self as partition, Options, Outcome, Solid};
use polysect_spatial::map_each_if;

use super::boolean::Boolean;
use crate::error::{Error, Result};

/// A boolean of exact solids. Every caller's goes through here.
pub fn select(
    rule: Rule,
    solids: Vec<Solid>,
    options: &Options,
) -> std::result::Result<Solid, partition::Error> {
    match rule {
        Rule::Operation(operation) => Solid::boolean(operation, solids, options),
        Rule::Expression(expression) => Solid::evaluate(expression, solids, options),
    }
}

impl Boolean for Mesh {
    fn combine<'a>(operation: Operation, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        of_meshes(Rule::Operation(operation), operands.into_iter().collect())
    }

    fn evaluate<'a>(expression: &Expression, operands: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        of_meshes(Rule::Expression(expression), operands.into_iter().collect())
    }
}

fn of_meshes(rule: Rule, meshes: Vec<&Mesh>) -> Result<Mesh> {
    let options = Options::default().with_join_coplanar(true);
    let is_large = is_worth_threads(meshes.iter().copied());
    let solids = map_each_if(is_large, (0..).zip(meshes).collect(), |(operand, mesh)| {
        Solid::mended(mesh, operand, None, &options, Default::default()).map(|(solid, _)| solid)
    });
    let solids = solids.into_iter().collect::<std::result::Result<_, _>>()?;
    valid(select(rule, solids, &options)?.into_outcome(&options)?)
}

/// The mesh, unless rounding left faults in it.
pub fn valid(outcome: Outcome) -> Result<Mesh> {
    Error::require_valid(&outcome.faults).map(|()| outcome.mesh)
}

/// Whether taking these in takes longer than waking a thread.
pub fn is_worth_threads<'a>(meshes: impl Iterator<Item = &'a Mesh>) -> bool {
    meshes.map(Mesh::face_count).sum::<usize>() > 1024
}
