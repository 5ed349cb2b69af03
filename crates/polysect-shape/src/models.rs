//! Operations that are steps of a model: they wait if they can, and are otherwise evaluated for their target.

use polysect_geometry::tally::Rule;
use polysect_geometry::{Operation, Precision};
use polysect_model::Tree;

use crate::error::Result;
use crate::floats;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::shape::Shape;

/// The trees of the shapes, if all are waiting models of one dimension, and the options suit those.
pub(crate) fn trees(shapes: &[&Shape], options: &Options) -> Option<Vec<Tree>> {
    // Shapes in different units are converted first.
    let unit = |shape: &&Shape| shape.frame().and_then(|frame| frame.millimetres_per_unit());
    let mut units = shapes.iter().filter_map(unit);
    let has_one_unit = units.next().is_none_or(|first| units.all(|other| other == first));
    let dimension = shapes.first().filter(|_| options.suits_models() && has_one_unit)?.dimension();
    shapes
        .iter()
        .map(|shape| shape.waiting_tree().filter(|tree| tree.dimension() == dimension).cloned())
        .collect()
}

/// The boolean of such shapes as a model, unless it is beyond one.
pub(crate) fn selected(rule: Rule, shapes: &[&Shape], options: &Options) -> Option<Tree> {
    let trees = trees(shapes, options)?;
    let combine = |operation: Operation, trees| Tree::combine(shapes[0].dimension(), operation, trees);
    match rule {
        Rule::Operation(operation) => Some(combine(operation, trees)),
        Rule::Expression(expression) => expression.fold(
            |operand| trees.get(operand).cloned(),
            |_| None,
            |operation, a, b| Some(combine(operation, vec![a?, b?])),
        ),
    }
}

/// Ends an operation whose result is a model. It has the name and the frame of `source`.
pub(crate) fn finish(tree: Tree, source: &Shape, options: &Options) -> Result<Outcome> {
    tree.check().map_err(|error| source.blame(error.into()))?;
    let mut shape = Shape::from(tree);
    shape.origin.clone_from(&source.origin);
    if options.lets_models_wait() { Ok(Outcome::noted(shape, Vec::new())) } else { evaluate(&shape, options) }
}

/// What a pending shape comes to, for the target.
pub(crate) fn evaluate(pending: &Shape, options: &Options) -> Result<Outcome> {
    options.target.require_dimension(pending.dimension())?;
    let (shape, faults) = pending.evaluated(&options.for_model())?;
    // Where a model lies is not known before it is evaluated.
    if shape.rounded_to == Some(Precision::Single) && !shape.is_near && floats::may_be_crushed(&shape) {
        return evaluate(pending, &options.clone().with_precision(Precision::Double));
    }
    let job = Job::unmended([], options)?;
    job.record(&faults);
    job.count_output(shape.geometry()?);
    job.finish(shape)
}
