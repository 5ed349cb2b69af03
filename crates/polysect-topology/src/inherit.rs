//! Carries the names and colours of faces from operands to a result.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::scene::{Label, Scene};
use crate::{Mesh, ShapeError};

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
    /// those of no face are left out.
    pub fn inheriting(
        mesh: Mesh,
        operands: &[Option<&Self>],
        sources: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self, ShapeError> {
        let flat = operands.iter().map(|operand| operand.map(Self::without_instances).transpose());
        let operands = flat.collect::<Result<Vec<_>, _>>()?;
        let (mut scene, mut labels, mut colours) = (Self::from(mesh), HashMap::new(), HashMap::new());
        for (position, face) in sources {
            let operand = operands.get(position).and_then(Option::as_deref);
            let label = operand.and_then(|operand| {
                let old = operand.root.label(face)?;
                Some(*labels.entry((position, operand.root.face_labels[face])).or_insert_with(|| {
                    let colour = old.colour.and_then(|colour| operand.colours.get(colour)).map(|colour| {
                        let values: Vec<_> = colour.values.iter().map(|value| value.to_bits()).collect();
                        *colours.entry((&colour.name, colour.is_rgb, values)).or_insert_with(|| {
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
}
