//! A half-edge store, to walk and edit regions (`Store<2>`) and meshes (`Store<3>`).
//!
//! Every edge is two half-edges, each with its face on the left. Half-edges form loops, and a face
//! has an outline and any number of holes. Where a surface ends, the half-edges on the open side form
//! loops without a face. Handles are typed, and stay valid through edits.
//!
//! A [`Complex`] adds shells and cells, for surfaces that divide space.
//!
//! ```
//! use polysect_geometry::Mesh;
//! use polysect_topology::Store;
//!
//! let store = Store::from_mesh(&Mesh::cuboid([0.0, 0.0, 0.0], [1.0, 2.0, 3.0]))?;
//! assert_eq!((store.vertices().len(), store.edges().count(), store.faces().len()), (8, 12, 6));
//! # Ok::<(), polysect_topology::Error>(())
//! ```

mod store;

pub use store::{CellId, Complex, Error, FaceId, HalfEdgeId, Links, LoopId, ShellId, Store, VertexId};
