//! What a surface looks like, beyond its colour. The terms are those of glTF.

use std::fmt;
use std::sync::Arc;

/// Physically based shading, and textures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// From 0 to 1.
    pub metallic: f64,
    /// From 0 to 1.
    pub roughness: f64,
    /// The light that it gives off, as linear red, green and blue.
    pub emissive: [f64; 3],
    /// Whether faces are seen from behind too.
    pub is_double_sided: bool,
    /// Whether what is behind shows through, as far as the colour is not opaque.
    pub is_blended: bool,
    /// The opacity below which nothing is drawn, if there is one.
    pub cutoff: Option<f64>,
    /// At most one for each role.
    pub textures: Vec<Texture>,
}

/// It is matt, and has no texture.
impl Default for Material {
    fn default() -> Self {
        let (is_double_sided, is_blended) = (false, false);
        Self {
            metallic: 0.0,
            roughness: 1.0,
            emissive: [0.0; 3],
            is_double_sided,
            is_blended,
            cutoff: None,
            textures: Vec::new(),
        }
    }
}

/// What a texture decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The colour and the opacity.
    Colour,
    /// Roughness by its green, and how metallic it is by its blue.
    MetallicRoughness,
    /// The normal, relative to the face.
    Normal,
    /// How much indirect light arrives.
    Occlusion,
    /// The light that it gives off.
    Emissive,
}

/// An image on a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Texture {
    /// What it decides.
    pub role: Role,
    /// It is shared, and never decoded.
    pub image: Arc<Image>,
    /// Which set of [texture coordinates](crate::Attribute::uv) places it.
    pub set: u32,
    /// The factor of a normal or occlusion texture.
    pub strength: f64,
    /// What lies beyond its edges in u and in v, and how it is magnified and minified: OpenGL's constants.
    pub sampler: [Option<u32>; 4],
}

impl Texture {
    /// One that repeats, placed by the first set of coordinates.
    pub fn new(role: Role, image: Arc<Image>) -> Self {
        Self { role, image, set: 0, strength: 1.0, sampler: [None; 4] }
    }
}

/// The file of a picture.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Such as `png`.
    pub extension: String,
    /// All of the file.
    pub bytes: Vec<u8>,
}

impl Image {
    /// PNG and JPEG are known by their first bytes. Other files get the extension of their `name`.
    pub fn new(bytes: Vec<u8>, name: &str) -> Self {
        let own = name
            .rsplit_once('.')
            .map(|parts| parts.1)
            .filter(|it| it.len() < 6 && it.chars().all(|c| c.is_ascii_alphanumeric()));
        let extension = match bytes[..] {
            [0x89, b'P', b'N', b'G', ..] => "png",
            [0xff, 0xd8, ..] => "jpg",
            _ => own.unwrap_or("image"),
        };
        Self { extension: extension.to_ascii_lowercase(), bytes }
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Image({} bytes of {})", self.bytes.len(), self.extension)
    }
}
