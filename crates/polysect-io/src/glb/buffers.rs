//! The bytes of a file and of those that it names, and the numbers in them.

use std::borrow::Cow;

use base64::Engine;
use gltf::accessor::DataType;
use gltf::json::accessor::GenericComponentType;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::buffer::View;
use gltf::json::validation::Checked::Valid;
use gltf::json::{Accessor, Index, Root};

use super::{item, malformed};
use crate::budget::Budget;
use crate::companions::Folder;
use crate::text::quoted;
use crate::{Error, Place};

pub(super) struct Buffers<'a> {
    root: &'a Root,
    /// Each, or why it cannot be read. That matters only if the shape needs it.
    all: Vec<Result<Cow<'a, [u8]>, String>>,
    pub budget: Budget,
}

/// The bytes of embedded data, or of a file in or below the folder. Nothing comes from a network.
pub(super) fn resolve(uri: &str, folder: Folder) -> Result<Vec<u8>, String> {
    if let Some(data) = uri.strip_prefix("data:") {
        let (_, text) = data.split_once(";base64,").ok_or("embedded data must be in base64")?;
        let engine = base64::engine::general_purpose::STANDARD_NO_PAD;
        return engine
            .decode(text.trim_end_matches('='))
            .map_err(|error| format!("embedded data is not base64: {error}"));
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
    let found = if name.contains("://") {
        Err("nothing is read from a network; put the file beside the model".to_owned())
    } else {
        folder.read(&name).map_err(|error| error.to_string())
    };
    found.map(|(_, bytes)| bytes).map_err(|cause| format!("cannot read {}: {cause}", quoted(uri)))
}

impl<'a> Buffers<'a> {
    /// `length` is that of the file.
    pub fn new(
        root: &'a Root,
        chunk: Option<&'a [u8]>,
        length: usize,
        folder: Folder,
    ) -> Result<Self, Error> {
        let budget = |length| Budget::new(length, Place::Scene);
        let (mut all, mut total, mut longest) = (Vec::new(), budget(length), length);
        for (position, buffer) in root.buffers.iter().enumerate() {
            let bytes = match &buffer.uri {
                Some(uri) => resolve(uri, folder)
                    .map(Cow::Owned)
                    .map_err(|cause| format!("buffer {position}: {cause}")),
                None => Ok(Cow::Borrowed(chunk.filter(|_| position == 0).unwrap_or_default())),
            };
            let length = bytes.as_ref().map_or(0, |bytes| bytes.len());
            // Buffers may all name one file.
            longest = longest.max(length);
            total.limit = budget(longest).limit;
            total.spend(length)?;
            all.push(bytes);
        }
        Ok(Self { root, all, budget: budget(longest) })
    }

    pub fn view(&self, index: Index<View>) -> Result<&[u8], Error> {
        let view = item(&self.root.buffer_views, index, "buffer view")?;
        let (start, length) = (view.byte_offset.map_or(0, |offset| offset.0), view.byte_length.0);
        let range = usize::try_from(start).ok().zip(usize::try_from(start.saturating_add(length)).ok());
        let buffer = self.all.get(view.buffer.value()).map(Result::as_ref).transpose().map_err(malformed)?;
        let bytes = range.and_then(|(start, end)| buffer?.get(start..end));
        bytes.ok_or_else(|| malformed(format!("buffer view {} passes the end of its buffer", index.value())))
    }

    /// All numbers of an accessor, and how many make one element.
    pub fn numbers(&mut self, index: Index<Accessor>) -> Result<(Vec<f64>, usize), Error> {
        let accessor = item(&self.root.accessors, index, "accessor")?;
        let refusal = |cause: &str| malformed(format!("accessor {} {cause}", index.value()));
        let (Valid(GenericComponentType(of)), Valid(shape)) = (accessor.component_type, accessor.type_)
        else {
            return Err(refusal("has an unknown type"));
        };
        let (width, count) = (shape.multiplicity(), usize::try_from(accessor.count.0).unwrap_or(usize::MAX));
        self.budget.spend(count.saturating_mul(8 * width))?;
        let read = |view, offset: u64, of, width, count| {
            let stride =
                item(&self.root.buffer_views, view, "buffer view")?.byte_stride.map(|stride| stride.0);
            let bytes = self.view(view)?.get(usize::try_from(offset).unwrap_or(usize::MAX)..);
            bytes
                .and_then(|bytes| decode(bytes, stride, of, width, count))
                .ok_or_else(|| refusal("passes the end of its view"))
        };
        let mut numbers = match accessor.buffer_view {
            Some(view) => read(view, accessor.byte_offset.map_or(0, |offset| offset.0), of, width, count)?,
            None => vec![0.0; width * count],
        };
        if let Some(Sparse { count: changed, indices, values, .. }) = &accessor.sparse {
            let Valid(kind) = indices.component_type else { return Err(refusal("has an unknown type")) };
            let changed = changed.0.min(count as u64) as usize;
            let places = read(indices.buffer_view, indices.byte_offset.0, kind.0, 1, changed)?;
            for (place, own) in places
                .iter()
                .zip(read(values.buffer_view, values.byte_offset.0, of, width, changed)?.chunks(width))
            {
                let element = numbers.chunks_mut(width).nth(*place as usize);
                element
                    .ok_or_else(|| refusal("replaces an element that it does not have"))?
                    .copy_from_slice(own);
            }
        }
        let full = match of {
            DataType::I8 => 127.0,
            DataType::U8 => 255.0,
            DataType::I16 => 32_767.0,
            DataType::U16 => 65_535.0,
            _ => 1.0,
        };
        if accessor.normalized && full != 1.0 {
            numbers.iter_mut().for_each(|number| *number = (*number / full).max(-1.0));
        }
        Ok((numbers, width))
    }
}

fn decode(bytes: &[u8], stride: Option<usize>, of: DataType, width: usize, count: usize) -> Option<Vec<f64>> {
    let (size, mut numbers) = (of.size(), Vec::with_capacity(width * count));
    let stride = stride.filter(|&stride| stride > 0).unwrap_or(width * size);
    for element in 0..count {
        for own in bytes.get(element.checked_mul(stride)?..)?.get(..width * size)?.chunks(size) {
            numbers.push(match of {
                DataType::I8 => f64::from(own[0] as i8),
                DataType::U8 => own[0].into(),
                DataType::I16 => i16::from_le_bytes(*own.first_chunk()?).into(),
                DataType::U16 => u16::from_le_bytes(*own.first_chunk()?).into(),
                DataType::U32 => u32::from_le_bytes(*own.first_chunk()?).into(),
                DataType::F32 => f32::from_le_bytes(*own.first_chunk()?).into(),
            });
        }
    }
    Some(numbers)
}
