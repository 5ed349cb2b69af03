//! The pieces that all features make together.

use polysect_layers::{Column, Feature, Kind, Layer, Value};
use polysect_planar::{self as planar, Subdivision};

use super::cells::count_subdivision;
use crate::error::Result;
use crate::job::Job;
use crate::options::Options;
use crate::outcome::{NoteKind, Outcome};
use crate::shape::Shape;

/// A largest connected part of the plane that the same features cover.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Piece {
    /// Its polygon.
    pub shape: Shape,
    /// The positions of the features that cover it, in order. A region counts as one feature.
    pub covering: Vec<usize>,
}

/// The pieces that all features make. Neighbours share their borders exactly.
///
/// ```
/// use polysect_shape::{Options, Shape, pieces};
/// use polysect_geometry::Region;
///
/// let squares = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
/// let pieces = pieces(&squares, &Options::default())?.value;
/// assert_eq!((pieces.len(), pieces[1].covering.as_slice()), (3, &[0, 1][..]));
/// # Ok::<(), polysect_shape::Error>(())
/// ```
pub fn pieces<'a>(
    shapes: impl IntoIterator<Item = &'a Shape>,
    options: &Options,
) -> Result<Outcome<Vec<Piece>>> {
    let job = Job::in_the_plane(shapes, options, "overlay")?;
    let piece = |(feature, covering): (Feature, _)| Piece { shape: job.result_of(feature), covering };
    job.finish(covered(&job)?.map(piece).collect())
}

impl Shape {
    /// A feature for each of the [`pieces`] of two layers.
    ///
    /// Its attributes `a` and `b` list the features that cover it, and `a_KEY` and `b_KEY` are the first one's.
    /// Its id is among those, as `a_id`.
    ///
    /// ```
    /// use polysect_shape::{Options, Shape};
    /// use polysect_geometry::Region;
    ///
    /// let [a, b] = [0.0, 1.0].map(|x| Shape::from(Region::rectangle([x, x], [x + 2.0, x + 2.0])));
    /// let layer = a.overlay(&b, &Options::default())?.value;
    /// assert_eq!(layer.features()[0].attribute("b").unwrap().to_string(), "[]");
    /// # Ok::<(), polysect_shape::Error>(())
    /// ```
    pub fn overlay(&self, other: &Self, options: &Options) -> Result<Outcome> {
        let job = Job::in_the_plane([self, other], options, "overlay")?;
        let [a, b] = [job.operands[0].layer()?, job.operands[1].layer()?];
        let sides = [("a", a.with_ids_as_attribute()), ("b", b.with_ids_as_attribute())];
        let feature = |(mut piece, covering): (Feature, Vec<usize>)| {
            let (of_a, of_b) =
                covering.split_at(covering.partition_point(|&feature| feature < a.features.len()));
            let lists = [of_a.to_vec(), of_b.iter().map(|feature| feature - a.features.len()).collect()];
            let listed = sides
                .iter()
                .zip(&lists)
                .map(|((side, _), list)| (side.to_string(), Value::Json(format!("{list:?}"))));
            let inherited = sides.iter().zip(&lists).flat_map(|((side, layer), list)| {
                let attributes =
                    list.first().into_iter().flat_map(|&first| &layer.features[first].attributes);
                attributes.map(move |(key, value)| (format!("{side}_{key}"), value.clone()))
            });
            piece.attributes = listed.chain(inherited).collect();
            piece
        };
        let mut result = Layer::from_iter(covered(&job)?.map(feature));
        result.columns.extend(sides.iter().map(|(side, _)| Column::new(*side, Kind::Json)));
        for (side, layer) in &sides {
            result.columns.extend(
                layer.schema().iter().map(|column| column.renamed(format!("{side}_{}", column.name))),
            );
        }
        job.finish_layer(result)
    }
}

/// Each piece, with the features that cover it.
fn covered(job: &Job) -> Result<impl Iterator<Item = (Feature, Vec<usize>)> + use<>> {
    for (at, shape) in job.operands.iter().enumerate() {
        if let count @ 1.. = shape.features().iter().map(|it| it.paths.len() + it.points.len()).sum::<usize>()
        {
            job.note_on(at, NoteKind::Skipped, format_args!("skipped {count} lines and points"));
        }
    }
    let options = job.layer_options();
    let subdivision = if job.distance() > 0.0 {
        let features = polysect_layers::snap(&job.layers()?.features, &options)?;
        Subdivision::new(features.iter().map(|feature| &feature.region), &planar::Options::default())?
    } else {
        Subdivision::new(job.operands.iter().flat_map(Shape::regions), &job.planar_options())?
    };
    count_subdivision(job, &subdivision);
    let cells = subdivision.overlay()?.into_iter();
    let (mut shapes, coverings): (Vec<Feature>, Vec<_>) =
        cells.map(|it| (it.region.into(), it.covering)).unzip();
    job.settle(&mut shapes)?;
    Ok(shapes.into_iter().zip(coverings).filter(|(shape, _)| !shape.is_empty()))
}
