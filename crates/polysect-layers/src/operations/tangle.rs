//! Finds the paths that cross other paths, and which vertices still stand in the way of each.

use polysect_planar::mixed::Indexed;
use polysect_planar::{Figure, Path};
use polysect_predicates::orient2d;
use polysect_spatial::{BoxTree, Extent};

use super::error::Error;
use super::tasks::{Index, each};
use super::vertices::{Point, Vertices};

/// Paths that share no vertex but their ends, and of which some cross.
pub(super) struct Tangle<'a> {
    paths: &'a [Path],
    /// For each path, its index if it crosses another.
    crossers: Vec<Option<Indexed<'a>>>,
    /// Of those paths.
    index: Index,
    /// All vertices but the inner ones of those paths.
    firm: Vertices,
}

impl<'a> Tangle<'a> {
    /// There is none if no two paths cross. `vertices` has those of the paths, and any others.
    pub fn of(paths: &'a [Path], vertices: &Vertices) -> Result<Option<Self>, Error> {
        let numbered = paths.iter().enumerate();
        let edges =
            Vec::from_iter(numbered.flat_map(|(at, path)| path.windows(2).map(move |ends| (at, ends))));
        let tree = BoxTree::new(edges.iter().map(|edge| Extent::of(edge.1.iter().copied())), usize::MAX);
        let is_crossed = |at: usize, own: &[Point]| {
            let extent = Extent::of(own.iter().copied());
            let mut is_found = false;
            tree.search(
                &mut is_found,
                |is_found, other| !is_found && extent.meets(other),
                |is_found, edge| {
                    let (path, other) = edges[edge as usize];
                    *is_found = path != at && parts(own, other) && parts(other, own);
                },
            );
            is_found
        };
        let crossers = each(paths.len(), |at| {
            let crosses = paths[at].windows(2).any(|own| is_crossed(at, own));
            Ok(crosses.then(|| Indexed::new(Figure::default().with_paths(&paths[at..=at]))).transpose()?)
        })?;
        if crossers.iter().all(Option::is_none) {
            return Ok(None);
        }
        let mut is_firm = vec![true; vertices.points.len()];
        for (path, _) in paths.iter().zip(&crossers).filter(|(_, crosser)| crosser.is_some()) {
            inner(path).for_each(|point| is_firm[vertices.position(point)] = false);
        }
        let firm = Vertices::new(vertices.points.iter().zip(is_firm).filter(|it| it.1).map(|it| *it.0));
        let extents =
            Vec::from_iter(crossers.iter().map(|it| it.as_ref().map_or(Extent::EMPTY, |it| *it.extent())));
        Ok(Some(Self { paths, crossers, index: Index::new(&extents), firm }))
    }

    /// For a path that crosses others, all vertices in its box but the inner ones of those: the ones that it has
    /// in common with all such paths, and its own.
    pub fn obstacles_of(&self, at: usize) -> Option<(&Vertices, Vertices)> {
        let own = self.crossers[at].as_ref()?;
        let is_apart = |&other: &usize| {
            other == at || self.crossers[other].as_ref().is_some_and(|other| !own.has_edge_across(other))
        };
        let apart = self.index.meeting(own.extent()).into_iter().filter(is_apart);
        let points =
            apart.flat_map(|other| inner(&self.paths[other])).filter(|&point| own.extent().holds(point));
        Some((&self.firm, Vertices::new(points)))
    }
}

fn inner(path: &[Point]) -> impl Iterator<Item = Point> {
    path[1..path.len() - 1].iter().copied()
}

/// Whether the line of one edge has the ends of another on its two sides.
fn parts(edge: &[Point], other: &[Point]) -> bool {
    (orient2d(edge[0], edge[1], other[0]) * orient2d(edge[0], edge[1], other[1])).is_negative()
}
