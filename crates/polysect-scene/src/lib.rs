//! Groups, materials, instances and attributes of faces, and how the result of an operation inherits them.
//!
//! The engines see only meshes, and tell which face each new face came from. [`Scene::inheriting`] turns
//! that into names, colours and interpolated attributes.

mod attributes;
mod inherit;
mod interpolate;
mod material;
mod scene;

pub use attributes::Attribute;
pub use interpolate::interpolated;
pub use material::{Image, Material, Role, Texture};
pub use scene::{Colour, Group, Instance, Label, Scene, Wire};
