//! The exact image of a solid, if floats hold that of each input point.

use super::loops::Batch;
use super::records::*;
use super::tables::Tables;
use super::{Run, Store, compact};
use crate::Error;

impl Store {
    /// `image` must be an affine map. `None` if it fails on some point.
    pub fn mapped(
        &self,
        image: impl Fn([f64; 3]) -> Option<[f64; 3]>,
        is_mirror: bool,
    ) -> Result<Option<Self>, Error> {
        // Nearly every map that fails does so on the first few points.
        let fails = |run: &Run| image(self.tables.support(self.tables.facet(run.first))[0]).is_none();
        if self.index.runs().filter(|run| run.alive & 1 == 1).take(8).any(fails) {
            return Ok(None);
        }
        let compacted =
            (self.garbage > 0).then(|| compact::compacted(&self.tables, &self.index, self.weight));
        let (old, index) =
            compacted.as_ref().map_or((&self.tables, &self.index), |(tables, index)| (tables, index));
        let inputs: Option<Vec<_>> = old.inputs.segments().flatten().map(|&point| image(point)).collect();
        let planes: Option<Vec<_>> = old
            .planes
            .segments()
            .flatten()
            .map(|&[a, b, c]| Some([image(a)?, image(b)?, image(c)?]))
            .collect();
        let Some((inputs, planes)) = inputs.zip(planes) else { return Ok(None) };
        let mut tables = Tables {
            inputs: inputs.into(),
            planes: planes.into(),
            input_meshes: old.input_meshes.clone(),
            ..Tables::default()
        };
        let derived = old
            .derived
            .segments()
            .flatten()
            .map(|old| DerivedPoint { home: old.home, ..tables.derive(old.name) });
        tables.derived = derived.collect::<Vec<_>>().into();

        let mut batch = Batch::default();
        for (run, id) in index.runs().flat_map(|run| run.facets().map(move |id| (run, id))) {
            batch.push(old, old.facet(id), is_mirror, run.touched & run.bit(id) != 0);
        }
        let mut store = Self { has_parts: self.has_parts, ..Self::new(tables) };
        store.add(&[batch], false)?;
        store.debug_check()?;
        Ok(Some(store))
    }
}
