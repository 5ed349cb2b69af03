/// Arrays that do not describe a shape.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// Offsets must start at 0, never decrease, and end at the length of what they divide.
    #[error("the {what} offsets must rise from 0 to {end}, but the one at position {position} does not")]
    #[non_exhaustive]
    Offsets {
        /// What the offsets start.
        what: &'static str,
        /// The first offset at fault.
        position: usize,
        /// The length of the divided array.
        end: usize,
    },
    /// A face names a vertex that does not exist.
    #[error("a face uses vertex {index}, but there are only {count} vertices")]
    #[non_exhaustive]
    Index {
        /// The index, from 0.
        index: u32,
        /// The number of vertices.
        count: usize,
    },
    /// An instance names a definition that does not come before it.
    #[error("an instance uses definition {index}, which does not come before it")]
    Definition {
        /// The position that it names.
        index: usize,
    },
    /// A geometry holds points or lines, which cover nothing.
    #[error("the geometry holds points or lines, and a region holds only polygons")]
    NotPolygonal,
    /// A scene's instances expand to too much.
    #[error("the scene passes the limit of {corners} copied corners, or of instances {depth} deep")]
    SceneTooLarge {
        /// The most corners that copies may add.
        corners: u64,
        /// How deep instances may nest.
        depth: usize,
    },
}

pub(crate) fn check_offsets(what: &'static str, offsets: &[usize], end: usize) -> Result<(), ShapeError> {
    let position = if offsets.first() != Some(&0) {
        Some(0)
    } else {
        let falling = offsets.windows(2).position(|pair| pair[1] < pair[0]).map(|at| at + 1);
        falling.or((offsets.last() != Some(&end)).then_some(offsets.len() - 1))
    };
    position.map_or(Ok(()), |position| Err(ShapeError::Offsets { what, position, end }))
}
