//! A slicer's project keeps, beside the model, which of its meshes are no material.
//!
//! PrusaSlicer has all volumes of an object in one mesh, and names ranges of its triangles. Bambu Studio
//! and OrcaSlicer make each part a component.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::model::{Reference, texts};
use super::package::Package;
use crate::Error;
use crate::text::quoted;
use crate::xml::{Item, Xml, local};

const SETTINGS: [&str; 2] = ["Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Material,
    /// It is cut out of its object.
    Negative,
    /// It changes only how the object is printed or supported.
    Modifier,
}

impl Role {
    fn named(name: &str) -> Result<Self, String> {
        match name {
            "ModelPart" | "normal_part" => Ok(Self::Material),
            "NegativeVolume" | "negative_part" => Ok(Self::Negative),
            "ParameterModifier" | "SupportBlocker" | "SupportEnforcer" => Ok(Self::Modifier),
            "modifier_part" | "support_blocker" | "support_enforcer" => Ok(Self::Modifier),
            _ => Err(format!("it is not known whether a part of the type {} is material", quoted(name))),
        }
    }
}

/// Those within one object of the root model.
#[derive(Default)]
pub(super) struct Roles {
    /// By the positions of their triangles.
    pub volumes: Vec<(RangeInclusive<usize>, Role)>,
    /// By the ids of their objects.
    parts: Vec<(usize, Role)>,
}

impl Roles {
    /// Parts of equal shape share one object, so the order decides where it can.
    pub fn of_component(&self, position: usize, component: &Reference) -> Option<Role> {
        let is_it = |part: &&(usize, Role)| part.0 == component.id as usize;
        self.parts.get(position).filter(is_it).or_else(|| self.parts.iter().find(is_it)).map(|part| part.1)
    }
}

/// By the id of each object.
pub(super) fn read(package: &mut Package) -> Result<HashMap<usize, Roles>, Error> {
    let mut objects = HashMap::new();
    for part in SETTINGS {
        if package.has(part) {
            package.with_text(part, |text| read_settings(text, &mut objects))?;
        }
    }
    Ok(objects)
}

fn read_settings(text: &str, objects: &mut HashMap<usize, Roles>) -> Result<(), Error> {
    let (mut xml, mut object) = (Xml::new(text), 0);
    while let Some(item) = xml.next()? {
        let Item::Open(tag) = item else { continue };
        let [id, first, last, subtype, owner, key, value] =
            texts(&mut xml, &tag, ["id", "firstid", "lastid", "subtype", "type", "key", "value"])?;
        let number = |text: Option<String>| {
            text.and_then(|text| text.trim().parse().ok())
                .ok_or_else(|| xml.fault("an id is missing, or no number"))
        };
        let role = |name: &str| Role::named(name).map_err(|cause| xml.fault(cause));
        match local(tag.name().0) {
            "object" => object = number(id)?,
            "volume" => objects
                .entry(object)
                .or_default()
                .volumes
                .push((number(first)?..=number(last)?, Role::Material)),
            "part" => {
                let part = (number(id)?, subtype.as_deref().map_or(Ok(Role::Material), role)?);
                objects.entry(object).or_default().parts.push(part);
            }
            "metadata" if owner.as_deref() != Some("object") => {
                let Some((_, own)) = objects.get_mut(&object).and_then(|it| it.volumes.last_mut()) else {
                    continue;
                };
                match (key.as_deref(), value.as_deref()) {
                    (Some("volume_type"), Some(name)) => *own = role(name)?,
                    // Older versions have only this mark.
                    (Some("modifier"), Some("1")) if *own == Role::Material => *own = Role::Modifier,
                    _ => {}
                }
            }
            _ => {}
        }
    }
    Ok(())
}
