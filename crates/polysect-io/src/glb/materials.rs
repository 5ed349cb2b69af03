//! Materials, both ways. A scene's colours are in sRGB, and glTF's are linear.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use gltf::json::material::AlphaMode;
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index, Root};
use polysect_scene::{Colour, Image, Material, Role, Texture};
use serde_json::{Value, json};

use super::buffers::{Buffers, resolve};

use crate::companions::Folder;
use crate::{Error, colour};

/// Rounded, so that a colour comes back from its 32 bits as it was.
fn rounded(value: f64) -> f64 {
    (1e6 * value).round() / 1e6
}

fn to_linear(x: f64) -> f64 {
    rounded(if x <= 0.04045 { x / 12.92 } else { libm::pow((x + 0.055) / 1.055, 2.4) })
}

fn from_linear(x: f64) -> f64 {
    rounded(if x <= 0.003_130_8 { x * 12.92 } else { 1.055 * libm::pow(x, 1.0 / 2.4) - 0.055 })
}

/// A colour for each material. An image that cannot be read costs only a note.
pub(super) fn read(
    root: &Root,
    buffers: &mut Buffers,
    folder: Folder,
    notes: &mut Vec<String>,
) -> Result<Vec<Colour>, Error> {
    let mut images = HashMap::new();
    let mut texture = |role,
                       index: Index<json::Texture>,
                       set,
                       strength: f32|
     -> Result<Option<Texture>, Error> {
        let Some(own) = root.textures.get(index.value()) else { return Ok(None) };
        let Some(source) = root.images.get(own.source.value()) else { return Ok(None) };
        if let Entry::Vacant(slot) = images.entry(own.source.value()) {
            let bytes = match (source.buffer_view, &source.uri) {
                (Some(view), _) => buffers.view(view).map(<[u8]>::to_vec).map_err(|error| error.to_string()),
                (_, uri) => resolve(uri.as_deref().unwrap_or_default(), folder),
            };
            let bytes = bytes.inspect_err(|cause| notes.push(format!("skipped a texture: {cause}"))).ok();
            buffers.budget.spend(bytes.as_ref().map_or(0, Vec::len))?;
            slot.insert(
                bytes.map(|bytes| Arc::new(Image::new(bytes, source.uri.as_deref().unwrap_or_default()))),
            );
        }
        let Some(image) = images[&own.source.value()].clone() else { return Ok(None) };
        let mut texture = Texture::new(role, image);
        (texture.set, texture.strength) = (set, rounded(strength.into()));
        if let Some(sampler) = own.sampler.and_then(|sampler| root.samplers.get(sampler.value())) {
            let [u, v] = [sampler.wrap_s, sampler.wrap_t]
                .map(|it| if let Valid(it) = it { Some(it.as_gl_enum()) } else { None });
            let larger =
                if let Some(Valid(filter)) = sampler.mag_filter { Some(filter.as_gl_enum()) } else { None };
            let smaller =
                if let Some(Valid(filter)) = sampler.min_filter { Some(filter.as_gl_enum()) } else { None };
            texture.sampler = [u, v, larger, smaller];
        }
        Ok(Some(texture))
    };
    let mut colours = Vec::new();
    for own in &root.materials {
        let (shading, mut material) = (&own.pbr_metallic_roughness, Material::default());
        let plain = |role, info: &Option<json::texture::Info>| {
            info.as_ref().map(|it| (role, it.index, it.tex_coord, 1.0))
        };
        let uses = [
            plain(Role::Colour, &shading.base_color_texture),
            plain(Role::MetallicRoughness, &shading.metallic_roughness_texture),
            own.normal_texture.as_ref().map(|it| (Role::Normal, it.index, it.tex_coord, it.scale)),
            own.occlusion_texture.as_ref().map(|it| (Role::Occlusion, it.index, it.tex_coord, it.strength.0)),
            plain(Role::Emissive, &own.emissive_texture),
        ];
        for (role, index, set, strength) in uses.into_iter().flatten() {
            material.textures.extend(texture(role, index, set, strength)?);
        }
        let share = |value: f32| rounded(value.into()).clamp(0.0, 1.0);
        (material.metallic, material.roughness) =
            (share(shading.metallic_factor.0), share(shading.roughness_factor.0));
        (material.emissive, material.is_double_sided) = (own.emissive_factor.0.map(share), own.double_sided);
        material.is_blended = own.alpha_mode == Valid(AlphaMode::Blend);
        material.cutoff = (own.alpha_mode == Valid(AlphaMode::Mask))
            .then(|| own.alpha_cutoff.map_or(0.5, |it| share(it.0)));
        let [red, green, blue, opacity] = shading.base_color_factor.0.map(share);
        let opacity = if material.is_blended || material.cutoff.is_some() { opacity } else { 1.0 };
        let rgba = [from_linear(red), from_linear(green), from_linear(blue), opacity];
        let name = own
            .name
            .as_deref()
            .map_or_else(|| format!("material_{}", colours.len()), crate::labeller::shortened);
        let mut colour = colour::named(name, Some(rgba));
        colour.material = (material != Material::default()).then(|| Arc::new(material));
        colours.push(colour);
    }
    Ok(colours)
}

/// The lists that materials refer to.
#[derive(Default)]
pub(super) struct Library<'a> {
    pub images: Vec<&'a Image>,
    pub samplers: Vec<Value>,
    pub textures: Vec<Value>,
}

/// Whether glTF can hold an image, and as what.
pub(super) fn mime_type(image: &Image) -> Option<&'static str> {
    [("png", "image/png"), ("jpg", "image/jpeg")]
        .iter()
        .find(|known| known.0 == image.extension)
        .map(|known| known.1)
}

impl<'a> Library<'a> {
    /// For faces with so many sets of texture coordinates.
    pub fn material(&mut self, colour: &'a Colour, sets: u32) -> Value {
        let textures = Vec::from_iter(
            crate::textures::of_colour(colour)
                .iter()
                .filter(|it| it.set < sets && mime_type(&it.image).is_some()),
        );
        let default = if textures.iter().any(|it| it.role == Role::Colour) { [1.0; 4] } else { colour::GREY };
        let [red, green, blue, opacity] = colour.rgba().unwrap_or(default);
        let mut value = json!({
            "name": colour.name,
            "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
            "pbrMetallicRoughness": {"baseColorFactor": [to_linear(red), to_linear(green), to_linear(blue), opacity], "metallicFactor": 0},
        });
        let Some(material) = &colour.material else { return value };
        value["pbrMetallicRoughness"]["metallicFactor"] = material.metallic.into();
        value["pbrMetallicRoughness"]["roughnessFactor"] = material.roughness.into();
        (value["emissiveFactor"], value["doubleSided"]) =
            (json!(material.emissive), material.is_double_sided.into());
        if let Some(cutoff) = material.cutoff {
            (value["alphaMode"], value["alphaCutoff"]) = ("MASK".into(), cutoff.into());
        } else if material.is_blended {
            value["alphaMode"] = "BLEND".into();
        }
        for texture in textures {
            let (place, factor) = match texture.role {
                Role::Colour => (&mut value["pbrMetallicRoughness"]["baseColorTexture"], None),
                Role::MetallicRoughness => {
                    (&mut value["pbrMetallicRoughness"]["metallicRoughnessTexture"], None)
                }
                Role::Normal => (&mut value["normalTexture"], Some("scale")),
                Role::Occlusion => (&mut value["occlusionTexture"], Some("strength")),
                _ => (&mut value["emissiveTexture"], None),
            };
            *place = json!({"index": self.texture(texture), "texCoord": texture.set});
            factor.into_iter().for_each(|factor| place[factor] = texture.strength.into());
        }
        value
    }

    fn texture(&mut self, texture: &'a Texture) -> usize {
        let known = self.images.iter().position(|&image| std::ptr::eq(image, &*texture.image));
        self.images.extend(known.is_none().then_some(&*texture.image));
        let settings = ["wrapS", "wrapT", "magFilter", "minFilter"].into_iter().zip(texture.sampler);
        self.samplers.push(Value::Object(
            settings.filter_map(|(key, value)| Some((key.to_owned(), value?.into()))).collect(),
        ));
        self.textures.push(
            json!({"source": known.unwrap_or(self.images.len() - 1), "sampler": self.samplers.len() - 1}),
        );
        self.textures.len() - 1
    }
}
