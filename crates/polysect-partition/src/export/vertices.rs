//! Gives the points that a result uses their numbers and floats.

use polysect_spatial::{IdVec, Slots, concat, id, map_ranges, tabulate};

use super::floats::Floats;
use super::rounded::{InspectReason, VertexKind};
use crate::Error;
use crate::store::{PointId, PointKind, Tables};

id! {
    /// A vertex of the facets that are not copied.
    pub(super) struct OutputVertexId;
}

#[derive(Clone, Copy)]
pub(super) struct OutputVertex {
    pub point: PointId,
    /// As it is written.
    pub at: [f64; 3],
    pub kind: VertexKind,
    pub reason: InspectReason,
    /// Whether a triangle that is copied has it.
    pub is_fixed: bool,
    pub is_used: bool,
    /// The one that it has become, or itself.
    pub merged_into: OutputVertexId,
}

/// For each point of the tables, whether it is used; and later, its number.
pub(super) struct Vertices<'a> {
    tables: &'a Tables,
    inputs: usize,
    slots: Slots,
}

pub(super) struct Numbered {
    pub numbers: Numbers,
    pub points: Vec<[f64; 3]>,
    pub kinds: Vec<VertexKind>,
    pub reasons: Vec<InspectReason>,
}

/// The vertex that each point has become.
pub(super) struct Numbers {
    inputs: usize,
    numbers: Vec<u32>,
}

#[inline(always)]
fn position(point: PointId, inputs: usize) -> usize {
    match point.kind() {
        PointKind::Input(index) => index,
        PointKind::Derived(index) => inputs + index,
    }
}

impl<'a> Vertices<'a> {
    pub fn new(tables: &'a Tables) -> Self {
        Self { tables, inputs: tables.inputs.len(), slots: Slots::new(tables.point_count(), 0) }
    }

    #[inline(always)]
    pub fn mark(&self, point: PointId) {
        self.slots.set(position(point, self.inputs) as u32, 1);
    }

    #[inline(always)]
    pub fn is_marked(&self, point: PointId) -> bool {
        self.slots.get(position(point, self.inputs) as u32) == 1
    }

    /// Numbers the marked points and the corners in use, in the order of the tables.
    pub fn number(
        self,
        corners: &IdVec<OutputVertexId, OutputVertex>,
        touched: impl Iterator<Item = PointId>,
        floats: Floats,
    ) -> Result<Numbered, Error> {
        let Self { tables, inputs, slots } = self;
        let mut numbers = slots.into_vec();
        for (id, corner) in corners.entries() {
            numbers[position(corner.point, inputs)] =
                u32::from(corner.merged_into == id && (corner.is_used || corner.is_fixed));
        }
        let point =
            |position: usize| position.checked_sub(inputs).map_or(PointId::input(position), PointId::derived);
        let used = concat(map_ranges(numbers.len(), 1 << 16, |range| {
            range.filter(|&at| numbers[at] == 1).map(point).collect()
        }));
        (0..).zip(&used).for_each(|(number, &point)| numbers[position(point, inputs)] = number);
        let mut points = tabulate(used.len(), |vertex| tables.at(used[vertex]));
        let (mut kinds, mut reasons) =
            (vec![VertexKind::Input; used.len()], vec![InspectReason::None; used.len()]);
        for corner in corners.iter() {
            let kept = &corners[corner.merged_into];
            if kept.is_used || kept.is_fixed {
                let number = numbers[position(kept.point, inputs)];
                numbers[position(corner.point, inputs)] = number;
                (kinds[number as usize], reasons[number as usize]) = (kept.kind, kept.reason);
            }
        }
        for point in touched {
            let reason = &mut reasons[numbers[position(point, inputs)] as usize];
            *reason = InspectReason::Touched.max(*reason);
        }
        floats.round_all(&mut points, |vertex| reasons[vertex] = InspectReason::Moved)?;
        Ok(Numbered { numbers: Numbers { inputs, numbers }, points, kinds, reasons })
    }
}

impl Numbers {
    #[inline(always)]
    pub fn of(&self, point: PointId) -> u32 {
        self.numbers[position(point, self.inputs)]
    }
}
