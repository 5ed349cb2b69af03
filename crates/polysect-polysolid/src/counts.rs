//! The vertices, edges and boundary pieces of a polysolid.

use std::cmp::Ordering;
use std::sync::Arc;

use polysect_geometry::Counts;

use crate::components;
use crate::flat::{Point, distinct};
use crate::node::{Node, Shape};
use crate::sides::Survey;

pub(crate) fn vertices(survey: &Survey) -> Vec<Arc<Point>> {
    let points = &survey.levels[survey.solid().dimension()];
    distinct(points.iter().filter(|point| point.is_coloured()).map(|point| point.flat.clone()).collect())
}

/// The ends of each interval of a line, where it has them.
pub(crate) fn intervals(line: &Node) -> impl Iterator<Item = [Option<&Arc<Point>>; 2]> {
    let end = move |at: usize| line.faces.get(at.checked_sub(1)?).map(|point| &point.flat);
    (usize::from(!line.is_coloured())..=line.faces.len()).step_by(2).map(move |at| [end(at), end(at + 1)])
}

fn edge_count(lines: &[Shape]) -> usize {
    type Edge<'a> = (&'a Node, [Option<&'a Arc<Point>>; 2]);
    let compare_ends = |a: Option<&Arc<Point>>, b: Option<&Arc<Point>>| match (a, b) {
        (Some(a), Some(b)) => a.compare(b),
        _ => a.is_some().cmp(&b.is_some()),
    };
    let compare = |(a, [a0, a1]): &Edge, (b, [b0, b1]): &Edge| -> Ordering {
        compare_ends(*a0, *b0).then_with(|| compare_ends(*a1, *b1)).then_with(|| a.flat.compare(&b.flat))
    };
    let mut edges: Vec<Edge> =
        lines.iter().flat_map(|line| intervals(line).map(|ends| (&**line, ends))).collect();
    edges.sort_by(compare);
    edges.chunk_by(|a, b| compare(a, b).is_eq()).count()
}

pub(crate) fn counts(survey: &Survey) -> Counts {
    let [faces, components] = components::counts(survey);
    Counts {
        vertices: vertices(survey).len(),
        edges: survey.levels.iter().nth_back(1).map_or(0, |lines| edge_count(lines)),
        faces,
        components,
    }
}
