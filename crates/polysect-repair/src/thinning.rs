//! Fewer triangles, in a result that is still valid.

use polysect_geometry::thin::Thinning;
use polysect_geometry::{FillRule, Mesh, Operation, Precision, Tolerance};
use polysect_partition::{Error, Options, Outcome, boolean, partition};
use polysect_spatial::used_items;

/// A valid solid with fewer vertices, within `distance` of what a closed mesh covers. At 0, only vertices that lie
/// flat go.
///
/// No vertex is made up, and the solid keeps its parts and its genus: where a thin wall would cross itself, it keeps
/// its vertices instead. The result's `sources` are empty.
///
/// ```
/// use polysect_geometry::Mesh;
///
/// let corners = [[0.0, 0.0, 0.0], [4.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 6.0], [1.0, 1.0, -0.01]];
/// let dented = Mesh::from_polygons(corners, [[0, 4, 1], [1, 4, 2], [2, 4, 0], [0, 1, 3], [1, 2, 3], [2, 0, 3]])?;
/// assert_eq!(polysect_repair::simplify(&dented, 0.1, &Default::default())?.mesh.volume(), 16.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn simplify(solid: &Mesh, distance: f64, options: &Options) -> Result<Outcome, Error> {
    let in_doubles = options.clone().with_triangulate(true).with_precision(Precision::Double);
    let solid = boolean(Operation::Union, [solid], &in_doubles)?.mesh;
    let united = |mesh: &Mesh, options: &Options| boolean(Operation::Union, [mesh], options);
    let (mesh, judged) = thinned(&solid, distance, united)?;
    let is_fit = options.triangulate && options.precision == Precision::Double;
    let options = options.clone().with_fill(FillRule::Positive).with_assume_simple(false);
    Ok(without_sources(if is_fit { judged } else { united(&mesh, &options)? }))
}

/// The same for a surface that may be open. Its borders stay within the distance too, and no part comes to cross
/// another that did not.
pub fn simplify_surface(surface: &Mesh, distance: f64, options: &Options) -> Result<Outcome, Error> {
    let in_doubles = options.clone().with_triangulate(true).with_precision(Precision::Double);
    let surface = partition([&surface.welded()], &in_doubles)?.mesh;
    let (mesh, _) = thinned(&surface, distance, |mesh, options| partition([mesh], options))?;
    Ok(without_sources(partition([&mesh], options)?))
}

/// Restores the triangles that an exact `resolve` does not leave as they are, until it leaves all. Also gives its
/// last outcome.
fn thinned(
    valid: &Mesh,
    distance: f64,
    resolve: impl Fn(&Mesh, &Options) -> Result<Outcome, Error>,
) -> Result<(Mesh, Outcome), Error> {
    let exactly = Options::default()
        .with_triangulate(true)
        .with_tolerance(Tolerance::Exact)
        .with_fill(FillRule::Positive);
    let mut thinning = Thinning::new(valid.coordinates(), valid.indices().as_chunks().0, distance, |_| false);
    loop {
        let triangles = thinning.triangles();
        let mut compact = triangles.clone();
        let points = used_items(compact.as_flattened_mut(), |vertex| valid.coordinates()[vertex]);
        let mesh = Mesh::from_triangles(points, compact)
            .map_err(|_| Error::Internal("a thinned surface has no mesh"))?;
        let outcome = resolve(&mesh, &exactly)?;
        let mut is_whole = vec![false; triangles.len()];
        for (corners, source) in outcome.mesh.indices().as_chunks::<3>().0.iter().zip(&outcome.sources) {
            let own = triangles[source.face as usize].map(|vertex| valid.coordinates()[vertex as usize]);
            is_whole[source.face as usize] |=
                corners.iter().all(|&at| own.contains(&outcome.mesh.coordinates()[at as usize]));
        }
        let mut cut =
            triangles.iter().zip(is_whole).filter(|entry| !entry.1).flat_map(|entry| *entry.0).peekable();
        if cut.peek().is_none() || !thinning.restore(cut) {
            return Ok((mesh, outcome));
        }
    }
}

fn without_sources(mut outcome: Outcome) -> Outcome {
    outcome.sources.clear();
    outcome
}
