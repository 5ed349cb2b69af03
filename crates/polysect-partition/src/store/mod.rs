//! A solid as it is kept between steps: exact, and sharing with its operands all that it has of them.
//!
//! Every plane is spanned by input points, and every new point is named by planes of that table. So
//! the degree of a point does not grow, however long the chain of steps that made it.

mod check;
mod compact;
mod image;
mod implied;
mod index;
mod loops;
mod measure;
mod meshes;
mod order;
mod parts;
mod records;
mod run;
mod shared;
mod tables;

use polysect_spatial::{Extent, careful_sum};

pub(crate) use self::index::{Group, Index};
pub(crate) use self::loops::{Batch, Course, Link};
use self::measure::Cone;
pub(crate) use self::meshes::Operand;
pub(crate) use self::order::spatial_order;
pub(crate) use self::records::*;
pub(crate) use self::run::{RUN, Run};
pub(crate) use self::tables::{Span, Tables, Vertex, construction, level_axis, side_of_input, wall};
use crate::Error;
use crate::error::within_limit;

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub tables: Tables,
    pub index: Index,
    /// The corners of the facets that it has, and of those that are only left in the tables.
    pub weight: usize,
    garbage: usize,
    /// Whether a facet may be one of several [parts].
    has_parts: bool,
}

impl Store {
    /// Of all facets in the tables.
    pub fn new(tables: Tables) -> Self {
        let mut index = Index::default();
        index.add(&tables, 0, |_| false, false);
        let weight = tables.facets.segments().flatten().map(|facet| facet.weight()).sum();
        Self { tables, index, weight, garbage: 0, has_parts: false }
    }

    pub fn is_empty(&self) -> bool {
        self.index.groups.is_empty()
    }

    /// The box around the rounded vertices.
    pub fn extent(&self) -> Extent<3> {
        Extent::around(self.index.groups.iter().map(|group| group.extent))
    }

    pub fn facet_count(&self) -> usize {
        self.index.runs().map(|run| run.alive.count_ones() as usize).sum()
    }

    /// By the rounded vertices. Only groups that have changed are measured again.
    pub fn volume(&self) -> f64 {
        let cone = |group: &Group| {
            let facets = group.runs().iter().flat_map(Run::facets).map(|facet| self.tables.facet(facet));
            *group.content.cone.get_or_init(|| Cone::new(&self.tables, facets))
        };
        let Some(apex) = self.index.groups.first().map(|group| cone(group).apex) else { return 0.0 };
        careful_sum(self.index.groups.iter().map(|group| cone(group).about(apex))) / 6.0
    }

    /// Adds another solid's facets, as the tool's.
    pub fn absorb(&mut self, tool: &Self) -> Result<(), Error> {
        let (inputs, origins) = (self.tables.inputs.len(), self.tables.origin_count());
        within_limit(origins + tool.tables.origin_count(), "faces")?;
        let origin = |origin: OriginId| OriginId::new(origin.index() + origins);
        self.append(tool, |input| input + inputs, origin)?;
        self.tables.inputs.append(&tool.tables.inputs);
        self.tables.input_meshes.extend_mapped(&tool.tables.input_meshes, |input_mesh| InputMesh {
            first: origin(input_mesh.first),
            ..input_mesh.clone()
        });
        Ok(())
    }

    /// Adds the facets that were made from an excerpt of its mesh, given its own id for each input point and origin there.
    pub fn graft(&mut self, excerpt: &Self, inputs: &[u32], origins: &[OriginId]) -> Result<(), Error> {
        let known = self.index.groups.len();
        self.append(excerpt, |input| inputs[input] as usize, |origin| origins[origin.index()])?;
        self.index.settle_from(known);
        Ok(())
    }

    /// Adds another's facets, as the tool's, with their planes and derived points.
    fn append(
        &mut self,
        tool: &Self,
        input: impl Fn(usize) -> usize,
        origin: impl Fn(OriginId) -> OriginId,
    ) -> Result<(), Error> {
        let (own, theirs) = (&mut self.tables, &tool.tables);
        let (derived, planes) = (own.derived.len(), own.planes.len());
        let (facets, corners) = (own.facets.len(), own.corners.len());
        within_limit(own.point_count() + theirs.point_count(), "vertices")?;
        within_limit(planes + theirs.planes.len(), "faces")?;
        within_limit(corners + theirs.corners.len(), "corners")?;
        let point = |point: PointId| match point.kind() {
            PointKind::Input(index) => PointId::input(input(index)),
            PointKind::Derived(index) => PointId::derived(index + derived),
        };
        let plane = |plane: PlaneId| PlaneId::new(plane.index() + planes);

        own.planes.append(&theirs.planes);
        own.derived.extend_mapped(&theirs.derived, |old| DerivedPoint {
            name: old.name.renamed(plane),
            home: old.home.map(|home| InputId::new(input(home.index()))),
            ..*old
        });
        own.corners.extend_mapped(&theirs.corners, |corner| corner.renamed(point, plane));
        own.facets.extend_mapped(&theirs.facets, |facet| {
            let outline = match facet.outline() {
                Outline::Triangle([a, b, c]) => Outline::Triangle([point(a), point(b), point(c)]),
                Outline::Polygon { facing, corners: range } => Outline::Polygon {
                    facing: Facing { plane: plane(facing.plane), ..facing },
                    corners: range.start + corners..range.end + corners,
                },
            };
            facet.renamed(outline, origin(facet.origin()))
        });
        self.index.groups.extend(tool.index.groups.iter().map(|group| group.shifted(facets)));
        (self.weight, self.garbage) = (self.weight + tool.weight, self.garbage + tool.garbage);
        self.has_parts |= tool.has_parts;
        Ok(())
    }

    /// Of solids that do not meet. The result shares the tables of the largest.
    pub fn joined(mut stores: Vec<Self>) -> Result<Self, Error> {
        let Some(largest) = (0..stores.len()).rev().max_by_key(|&at| stores[at].weight) else {
            return Ok(Self::default());
        };
        let mut all = stores.remove(largest);
        if stores.len() > 1 {
            let total = |length: fn(&Tables) -> usize| stores.iter().map(|store| length(&store.tables)).sum();
            all.tables.inputs.reserve(total(|tables| tables.inputs.len()));
            all.tables.derived.reserve(total(|tables| tables.derived.len()));
            all.tables.planes.reserve(total(|tables| tables.planes.len()));
            all.tables.facets.reserve(total(|tables| tables.facets.len()));
            all.tables.corners.reserve(total(|tables| tables.corners.len()));
        }
        for store in stores {
            let known = all.index.groups.len();
            all.absorb(&store)?;
            all.index.settle_from(known);
        }
        Ok(all)
    }

    /// Adds new facets.
    pub fn add(&mut self, batches: &[Batch], is_tool: bool) -> Result<(), Error> {
        let (first, mut shift) = (self.tables.facets.len(), self.tables.corners.len());
        let count: usize = batches.iter().map(|batch| batch.facets.len()).sum();
        let corner_count: usize = batches.iter().map(|batch| batch.corners.len()).sum();
        within_limit((first + count).max(shift + corner_count), "corners")?;
        if count == 0 {
            return Ok(());
        }
        let (facets, corners) = (self.tables.facets.open(count), self.tables.corners.open(corner_count));
        for batch in batches {
            facets.extend(batch.facets.iter().map(|facet| match facet.outline() {
                Outline::Triangle(_) => *facet,
                Outline::Polygon { facing, corners } => facet.with_outline(Outline::Polygon {
                    facing,
                    corners: corners.start + shift..corners.end + shift,
                }),
            }));
            corners.extend_from_slice(&batch.corners);
            shift += batch.corners.len();
            self.weight += batch.facets.iter().map(|facet| facet.weight()).sum::<usize>();
        }
        let touched: Vec<bool> = batches.iter().flat_map(|batch| &batch.touched).copied().collect();
        self.index.add(&self.tables, first, |position| touched[position], is_tool);
        Ok(())
    }

    /// Drops some facets, which are in order.
    pub fn remove(&mut self, facets: &[FacetId]) {
        let (tables, mut weight) = (&self.tables, 0);
        self.index.change(facets, |run, bits| {
            weight += run.among(run.alive & bits).map(|facet| tables.facet(facet).weight()).sum::<usize>();
            run.alive &= !bits;
            run.extent = Extent::around(run.facets().map(|facet| tables.extent(tables.facet(facet))));
        });
        (self.weight, self.garbage) = (self.weight - weight, self.garbage + weight);
    }

    /// Drops all facets of one operand but those of some runs. Of the base's, it looks at no other.
    pub fn remove_all_but(&mut self, is_tool: bool, kept: &[Run]) {
        let weigh = |store: &Self, is_tool: bool| -> usize {
            let facets = store.index.side(is_tool).flat_map(Group::runs).flat_map(Run::facets);
            facets.map(|facet| store.tables.facet(facet).weight()).sum()
        };
        let of_base = self.weight - weigh(self, true);
        self.index.retain(is_tool, kept);
        let weight = weigh(self, true) + if is_tool { of_base } else { weigh(self, false) };
        (self.weight, self.garbage) = (weight, self.garbage + self.weight - weight);
    }

    /// Ends a step. The tables are copied once most of them is garbage, which takes constant time for each
    /// corner that was dropped, and keeps the memory in step with the solid.
    pub fn settle(&mut self) {
        const FEW_CORNERS: usize = 1 << 10;
        self.index.settle_from(0);
        if self.is_empty() {
            *self = Self::default();
        } else if self.garbage > 3 * self.weight + FEW_CORNERS {
            (self.tables, self.index) = compact::compacted(&self.tables, &self.index, self.weight);
            self.garbage = 0;
        }
    }
}
