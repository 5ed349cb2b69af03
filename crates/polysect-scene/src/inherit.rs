//! Carries the names, colours and attributes of faces from operands to a result.

use std::borrow::Cow;
use std::sync::Arc;

use polysect_geometry::{Mesh, ShapeError};
use rustc_hash::FxHashMap;

use crate::interpolate::interpolated;
use crate::scene::{Colour, Label, Scene};

impl Scene {
    /// The same scene, with all faces and wires at its top level.
    pub fn without_instances(&self) -> Result<Cow<'_, Self>, ShapeError> {
        if self.root.instances.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let (colours, directives) = (self.colours.clone(), self.directives.clone());
        Ok(Cow::Owned(Self { definitions: Vec::new(), root: self.flattened()?, colours, directives }))
    }

    /// A scene of `mesh` in which each face has the name and colour of its source: a face, by its
    /// position among the flattened ones, of one of the `operands`. Equal colours become one, and
    /// those of no face are left out. Attributes are interpolated within the source.
    pub fn inheriting(
        mesh: Mesh,
        operands: &[Option<&Self>],
        sources: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, ShapeError> {
        let flat = operands.iter().map(|operand| operand.map(Self::without_instances).transpose());
        let operands = flat.collect::<Result<Vec<_>, _>>()?;
        let (mut scene, mut labels, mut colours) =
            (Self::from(mesh), FxHashMap::default(), FxHashMap::default());
        let (sources, groups) = (
            Vec::from_iter(sources),
            Vec::from_iter(operands.iter().map(|it| it.as_deref().map(|it| &it.root))),
        );
        scene.root.attributes = interpolated(&scene.root.mesh, &groups, &sources);
        for (position, face) in sources {
            let operand = operands.get(position).and_then(Option::as_deref);
            let label = operand.and_then(|operand| {
                let old = operand.root.label(face)?;
                Some(*labels.entry((position, operand.root.face_labels[face])).or_insert_with(|| {
                    let colour = old.colour.and_then(|colour| operand.colours.get(colour)).map(|colour| {
                        *colours.entry(identity(colour)).or_insert_with(|| {
                            scene.colours.push(colour.clone());
                            scene.colours.len() - 1
                        })
                    });
                    scene.root.labels.push(Label { name: old.name.clone(), colour });
                    scene.root.labels.len() as u32 - 1
                }))
            });
            scene.root.face_labels.push(label.unwrap_or(u32::MAX));
        }
        Ok(scene)
    }

    /// A number for each face at the top level of each scene. Coplanar faces may be joined if theirs are
    /// equal, since they then have one name and colour, and the same attributes all over. A face without any of
    /// these has 0.
    pub fn face_classes(operands: &[Option<&Self>]) -> Vec<Option<Vec<u32>>> {
        let (mut looks, mut constants) = (FxHashMap::from_iter([((None, None), 0)]), FxHashMap::default());
        let mut count = 0;
        let mut fresh = || {
            count += 1;
            count
        };
        let (mut all, mut bits) = (Vec::new(), Vec::new());
        for (position, operand) in operands.iter().enumerate() {
            let Some(Self { root, colours, .. }) = operand else {
                all.push(None);
                continue;
            };
            let of_labels = Vec::from_iter(root.labels.iter().map(|label| {
                let colour = label.colour.and_then(|colour| colours.get(colour)).map(identity);
                *looks.entry((label.name.as_deref(), colour)).or_insert_with(&mut fresh)
            }));
            let class = |face: usize| {
                let look = root
                    .face_labels
                    .get(face)
                    .and_then(|&label| of_labels.get(label as usize))
                    .copied()
                    .unwrap_or(0);
                bits.clear();
                if !root.constant_attributes(face, &mut bits) {
                    return fresh();
                } else if bits.iter().all(|&word| word == 0) {
                    return look;
                }
                bits.extend([position as u64, look.into()]);
                constants
                    .get(&bits)
                    .copied()
                    .unwrap_or_else(|| *constants.entry(bits.clone()).or_insert(fresh()))
            };
            all.push(Some((0..root.mesh.face_count()).map(class).collect()));
        }
        all
    }
}

/// Equal for colours that are the same. Materials are, if they are shared.
fn identity(colour: &Colour) -> (&str, bool, Vec<u64>, Option<usize>) {
    let values = colour.values.iter().map(|value| value.to_bits()).collect();
    (
        &colour.name,
        colour.is_rgb,
        values,
        colour.material.as_ref().map(|material| Arc::as_ptr(material).addr()),
    )
}
