//! Exact boolean operations on polyhedra, by Segal's face partitioning.
//!
//! Faces are polygons with holes. Operands may cross themselves, consist of overlapping shells and
//! share planes. Every decision is exact, and the rounded result is checked, and repaired if need be.
//!
//! ```
//! use polysect_partition::{Options, boolean};
//! use polysect_geometry::{Mesh, Operation};
//!
//! let block = Mesh::cuboid([0.0, 0.0, 0.0], [3.0, 3.0, 3.0]);
//! let bar = Mesh::cuboid([1.0, 1.0, -1.0], [2.0, 2.0, 4.0]);
//! let drilled = boolean(Operation::Difference, [&block, &bar], &Options::default())?;
//! assert_eq!((drilled.mesh.volume(), drilled.mesh.face_count()), (24.0, 10));
//! # Ok::<(), polysect_partition::Error>(())
//! ```
//!
//! For a chain of operations use a [`Solid`], which is rounded only when it is exported.
//!
//! # How it works
//!
//! There is one store, two ways to cut, and one way out.
//!
//! ```text
//!                        ┌──── step ────┐        two solids: pairs, tolerance, cut, select
//!                        ▼              │
//! Mesh ── import ──►  a store of facets ┴── export ──► inspect ──► Mesh
//!            │           ▲                               │
//!            └─ arrange ─┴─────────── repair ◄───────────┘
//!               one surface against itself
//! ```
//!
//! A *step* combines two solids, and its cost follows what it cuts. It relies on each operand having an inside. Faces
//! that must be cut against their own mesh go through an *arrangement* instead: open surfaces, shells that cross
//! themselves, and what rounding has spoilt. Only the export rounds.
//!
//! # One step, worked through
//!
//! Take a notch out of a block. The bottoms of the block and of the tool are flush, so corners of the tool lie exactly in
//! a face of the block. Such degeneracies are where boolean operations usually grow special cases. This is a cross-section:
//!
//! ```text
//!   1. As given            2. Perturbed           3. Selected            4. Cancelled
//!
//!   d─────────c            d─────────c            d─────────c            d─────────c
//!   │  base   │            │         │            │         │            │         │
//!   │    h────┼────g       │    h────p────g       │    h────p            │    h────p
//!   │    │    │tool│       │    │    │    │       │    │                 │    │
//!   │    │    │    │       │    e────q────f       │    e────q            │    │
//!   a────e────b────f       a─────────b            a─────────b            a────e
//! ```
//!
//! 1. Is the tool's corner `e` inside the base? The exact answer is "on its boundary", which helps nobody.
//! 2. So the tool is taken to be moved by an infinitesimal amount, in one fixed direction that raises every coordinate.
//!    No number changes. Only when an exact predicate gives zero is it asked again, about that direction. Now `e` is
//!    inside, and each edge either misses a facet or passes cleanly through it, as at `p` and `q`.
//! 3. The other solid's winding number `w` is 0 far away, and changes by one at each such hit. A difference keeps each
//!    part of the base's edges `1 - w` times, and each part of the tool's `w` times, turned over. So `q p` goes, and so does
//!    all that is right of it. These counts are linear in `w`, so the edges that are kept always close into loops, even
//!    where a tolerance has made a solid cross itself.
//! 4. The perturbation has left a strip `e q b` without thickness. `q` is the very point `b`, so the two get one id. The
//!    overlap of the two bottoms is taken from both, and edges that run against each other on one line cancel.
//!
//! ```
//! use polysect_geometry::Mesh;
//! use polysect_partition::{Options, Solid};
//!
//! let options = Options::default();
//! let base = Solid::new(&Mesh::cuboid([0.0; 3], [2.0, 2.0, 1.0]), &options)?;
//! let tool = Solid::new(&Mesh::cuboid([1.0, 0.0, 0.0], [3.0, 1.0, 1.0]), &options)?;
//! let notched = base.difference(&tool)?.export(&options)?.mesh;
//! // Six corners at each end, and no trace of the strip.
//! assert_eq!((notched.coordinates().len(), notched.surface_area()), (12, 14.0));
//! # Ok::<(), polysect_partition::Error>(())
//! ```
//!
//! # Glossary
//!
//! | Word | Meaning |
//! |---|---|
//! | face | A polygon of a mesh, as it is given or written |
//! | facet | A part of a solid's boundary that lies exactly in one plane. It may have holes, and several outlines. |
//! | store | An exact solid: its tables of points, planes and facets, and boxes around the facets |
//! | input point | A vertex of an operand. Three of them span each plane of the table. |
//! | derived point | A point that is *named* by three planes, or by a line and a plane. It is never named by other derived points, so its degree stays the same however long the chain. |
//! | carrier | The line that an edge lies on, named by the table |
//! | origin | The input triangle that a facet is part of. It leads to the face's [`Source`] and label. |
//! | run | Up to eight consecutive facets, with one box around them |
//! | base, tool | The larger and the smaller operand of a step. The result shares the base's tables. |
//! | working set | The facets of both whose boxes meet, laid out for the step's inner loops |
//! | symbolic perturbation | The infinitesimal move of the tool that breaks every tie |
//! | degeneracy | A place where only the perturbation decides: a vertex in a plane, two edges that meet, or coplanar facets |
//! | hit | The place where an edge of one solid passes through a facet of the other |
//! | cut | A segment that two facets share, on the common line of their planes |
//! | winding number | How often a closed surface goes round a point: 1 inside a solid, and 0 outside |
//! | flush | In one plane but for the tolerance. Such facets are moved into one plane before a step. |
//! | contact, piece | In an arrangement: a point or segment that two faces share, and a part into which those divide a face |
//! | sheet, patch, cell | Pieces that coincide; sheets that hang together between contacts; and a connected part of space between patches |
//! | clash | Two triangles that meet other than in common corners and edges |
//! | excerpt, rim | A few triangles that are cut out of a mesh to be worked on, and the vertices that they share with the rest |
//! | bundle | Consecutive triangles of a mesh, with one box around them |
//! | clearance | How far the vertices of a simple surface may move before it could touch itself |
//! | skin | A part of a result, or a crack in it, that is thinner than the tolerance |
//! | reach | How far the repair may move a surface in one round |
//!
//! # The paper, and where this departs from it
//!
//! From the paper come the faces with holes, their cutting along the common line of two planes, the
//! merging of coplanar faces, and the [tolerance model](Tolerance::Model). The paper decides with tolerances; here
//! they only move faces before exact decisions are made, so no decision contradicts another. The paper
//! lists the ways in which a vertex or an edge can lie in a face; here the perturbation leaves only plain crossings.

mod arrange;
mod check;
mod closed;
mod combine;
mod error;
mod evaluate;
mod excerpt;
mod export;
mod import;
mod inspect;
mod options;
mod outcome;
mod pairs;
mod partition;
mod planes;
mod ray;
mod repair;
mod solid;
mod soup;
mod step;
mod store;
mod subdivision;
mod tolerance;
mod view;

pub use check::check;
pub use error::Error;
pub use import::Mended;
pub use options::Options;
pub use outcome::{Outcome, Source, Statistics};
pub use partition::{Partition, boolean};
pub use polysect_geometry::Tolerance;
pub use solid::Solid;
pub use soup::{clip, partition};
pub use subdivision::{Locator, Subdivision};
