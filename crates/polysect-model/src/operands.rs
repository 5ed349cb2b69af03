//! The values of steps, and the booleans on them.

use std::borrow::Cow;
use std::sync::Arc;

use polysect_geometry::{Expression, Fault, FillRule, Mesh, Operation, Region};
use polysect_partition::{Outcome, Solid as Exact, Tolerance};
use polysect_scene::{Colour, Label, Scene};
use polysect_spatial::{Extent, map_each_if};

use crate::error::{Error, within_limit};
use crate::transform::Transform;
use crate::tree::{Placement, Rgba};

/// A convex solid stays simple when it is rounded, if its edges are longer than this share of its largest
/// coordinate. That is a million ulps, which leaves room for thin faces.
const SAFE_LENGTH: f64 = 1e-10;
/// Taking in fewer triangles than this takes less time than waking a thread.
const WORTH_THREADS: usize = 1 << 10;

pub(crate) enum Value {
    Region(Arc<Region>),
    Solid(Solid),
}

/// A closed mesh with its labels.
pub(crate) struct Solid {
    pub scene: Arc<Scene>,
    /// Of a primitive, its shortest edge. Of what may cross or touch itself, zero.
    pub clearance: f64,
}

impl Solid {
    fn placed(&self, Placement { transform, .. }: &Placement) -> Cow<'_, Mesh> {
        let mesh = &self.scene.root.mesh;
        if *transform == Transform::IDENTITY { Cow::Borrowed(mesh) } else { Cow::Owned(transform.mesh(mesh)) }
    }

    /// What a result inherits from. Only attributes need the faces to be in their place.
    fn dressed(&self, at: &Placement) -> Cow<'_, Scene> {
        let mut scene = Cow::Borrowed(&*self.scene);
        if let Some(rgba) = at.colour {
            return Cow::Owned(painted(scene.root.mesh.face_count(), rgba));
        } else if !scene.root.attributes.is_empty() && at.transform != Transform::IDENTITY {
            scene.to_mut().root.transform_faces(&at.transform.into());
        }
        scene
    }
}

impl Value {
    pub fn solid(scene: impl Into<Scene>) -> Self {
        Self::Solid(Solid { scene: Arc::new(scene.into()), clearance: 0.0 })
    }

    pub fn primitive(mesh: Mesh) -> Self {
        let length = |ends: [u32; 2]| {
            let [from, to] = ends.map(|end| mesh.coordinates()[end as usize]);
            (0..3).fold(0.0, |most, axis| (to[axis] - from[axis]).abs().max(most))
        };
        let shortest = mesh.faces().flat_map(|face| face.edges()).map(length).fold(f64::INFINITY, f64::min);
        let thinnest =
            Extent::of(mesh.coordinates().iter().copied()).half_size().into_iter().fold(shortest, f64::min);
        Self::Solid(Solid { scene: Arc::new(mesh.into()), clearance: thinnest })
    }

    fn size(&self) -> usize {
        match self {
            Self::Region(region) => region.coordinates().len(),
            Self::Solid(solid) => {
                let mesh = &solid.scene.root.mesh;
                mesh.indices().len().saturating_sub(2 * mesh.face_count())
            }
        }
    }
}

/// The inputs of one step, and what it takes of them.
pub(crate) struct Operands<'a> {
    placed: Vec<(&'a Value, Placement)>,
    /// Without one, their union.
    expression: Option<&'a Expression>,
    /// How far rounded numbers may have put them from being flush.
    noise: f64,
    is_large: bool,
}

impl<'a> Operands<'a> {
    pub fn new(
        placed: Vec<(&'a Value, Placement)>,
        expression: Option<&'a Expression>,
        noise: f64,
    ) -> Result<Self, Error> {
        let size: usize = placed.iter().map(|(value, _)| value.size()).sum();
        within_limit(size as f64)?;
        Ok(Self { placed, expression, noise, is_large: size > WORTH_THREADS })
    }

    fn solids(&self) -> impl Iterator<Item = (&'a Solid, &Placement)> {
        self.placed
            .iter()
            .filter_map(|(value, at)| if let Value::Solid(it) = value { Some((it, at)) } else { None })
    }

    pub fn regions(&self) -> Vec<Cow<'a, Region>> {
        let place = |&(value, Placement { transform, .. }): &(&'a Value, Placement)| match value {
            Value::Region(region) if transform == Transform::IDENTITY => Some(Cow::Borrowed(&**region)),
            Value::Region(region) => Some(Cow::Owned(transform.region(region))),
            Value::Solid(_) => None,
        };
        self.placed.iter().filter_map(place).collect()
    }

    pub fn meshes(&self) -> Vec<Cow<'a, Mesh>> {
        map_each_if(self.is_large, self.solids().collect(), |(solid, at)| solid.placed(at))
    }

    /// The colour of the first that has one all over.
    pub fn colour(&self) -> Option<Rgba> {
        self.placed.iter().find_map(|(_, placement)| placement.colour)
    }

    /// The default absorbs their noise.
    fn tolerance(&self, asked: Tolerance) -> Tolerance {
        if asked == Tolerance::Auto && self.noise > 0.0 { Tolerance::Distance(self.noise) } else { asked }
    }

    /// What they cover, as a valid region.
    pub fn region(&self, tolerance: Tolerance) -> Result<Region, Error> {
        let regions = self.regions();
        // A region that is alone has no neighbour to be flush with.
        let tolerance = if tolerance == Tolerance::Auto && regions.len() < 2 {
            Tolerance::Exact
        } else {
            self.tolerance(tolerance)
        };
        let (regions, options) =
            (regions.iter().map(Cow::as_ref), polysect_planar::Options::default().with_tolerance(tolerance));
        Ok(match self.expression {
            Some(expression) => polysect_planar::evaluate(expression, regions, &options)?,
            None => polysect_planar::boolean(Operation::Union, regions, &options)?,
        })
    }

    /// What they cover, as a solid that is valid but for the faults. Unless it is `plain`, it has labels.
    pub fn solid(
        &self,
        options: &polysect_partition::Options,
        plain: bool,
    ) -> Result<(Scene, Vec<Fault>), Error> {
        let has_labels =
            !plain && self.solids().any(|(solid, at)| at.colour.is_some() || !solid.scene.is_plain());
        let dressed =
            Vec::from_iter(self.solids().filter(|_| has_labels).map(|(solid, at)| solid.dressed(at)));
        let scenes = Vec::from_iter(dressed.iter().map(|scene| Some(scene.as_ref())));
        let classes = Scene::face_classes(&scenes);
        let tolerance = self.tolerance(options.tolerance);
        let options =
            options.clone().with_fill(FillRule::Auto).with_join_coplanar(true).with_tolerance(tolerance);
        let import = |(operand, (solid, at)): (u32, (&Solid, &Placement))| {
            let mesh = solid.placed(at);
            let magnitude = || Extent::of(mesh.coordinates().iter().copied()).magnitude();
            let is_simple = solid.clearance > 0.0
                && solid.clearance * at.transform.least_stretch() > SAFE_LENGTH * magnitude();
            let classes = classes.get(operand as usize).and_then(Option::as_deref);
            Exact::of_operand(&mesh, operand, classes, &options.clone().with_assume_simple(is_simple))
        };
        let solids = map_each_if(self.is_large, (0..).zip(self.solids()).collect(), import);
        let solids = solids.into_iter().collect::<Result<Vec<_>, _>>()?;
        let whole = match self.expression {
            Some(expression) => Exact::evaluate(expression, solids, &options)?,
            None => Exact::boolean(Operation::Union, solids, &options)?,
        };
        let Outcome { mesh, sources, faults, .. } = whole.into_outcome(&options)?;
        if !has_labels {
            return Ok((mesh.into(), faults));
        }
        let sources = sources.iter().map(|source| (source.operand as usize, source.face as usize));
        Ok((Scene::inheriting(mesh, &scenes, sources)?, faults))
    }
}

/// The labels of that many faces in one colour, without the faces.
pub(crate) fn painted(face_count: usize, rgba: Rgba) -> Scene {
    let (mut scene, mut colour, mut label) = (Scene::default(), Colour::default(), Label::default());
    let bytes = &rgba[..if rgba[3] == u8::MAX { 3 } else { 4 }];
    colour.name = bytes.iter().fold("colour_".to_owned(), |name, byte| format!("{name}{byte:02x}"));
    colour.values = bytes.iter().map(|&byte| f64::from(byte) / 255.0).collect();
    (colour.is_rgb, label.colour) = (true, Some(0));
    (scene.colours, scene.root.labels, scene.root.face_labels) =
        (vec![colour], vec![label], vec![0; face_count]);
    scene
}
