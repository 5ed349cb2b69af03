//! Shapes whose floats are found only when they are asked for: models, and solids that stay exact.

use std::sync::{Arc, OnceLock};

use polysect_geometry::{Fault, Precision};
use polysect_io::Geometry;
use polysect_model::{Evaluated, Tree};
use polysect_partition::{self as partition, Solid};

use crate::error::Result;

#[derive(Debug)]
pub(crate) enum Recipe {
    Model(Tree),
    /// With the options of the operation that made it.
    Solid(Box<Solid>, partition::Options),
}

/// How a recipe is evaluated.
#[derive(Default)]
pub(crate) struct Settings {
    pub solids: partition::Options,
    /// Whether colours and groups are left out.
    pub plain: bool,
}

/// What a recipe comes to.
#[derive(Clone, Debug)]
pub(crate) struct Evaluation {
    pub geometry: Arc<Geometry>,
    pub precision: Precision,
    pub faults: Vec<Fault>,
}

#[derive(Debug)]
pub(crate) struct Pending {
    pub recipe: Recipe,
    /// With the default options.
    pub known: OnceLock<Result<Evaluation>>,
}

impl Recipe {
    pub fn evaluate(&self, options: &Settings) -> Result<Evaluation> {
        let precision = options.solids.precision;
        let (geometry, precision, faults) = match self {
            Self::Model(tree) => match tree.evaluate(&options.solids, options.plain)? {
                Evaluated::Region(region) => (Geometry::Region(region), Precision::Double, Vec::new()),
                Evaluated::Solid { scene, faults, .. } if scene.is_plain() => {
                    (Geometry::Mesh(scene.root.mesh), precision, faults)
                }
                Evaluated::Solid { scene, faults, .. } => (Geometry::Scene(scene), precision, faults),
            },
            Self::Solid(solid, own) => {
                let triangulate = own.triangulate || options.solids.triangulate;
                let outcome =
                    solid.export(&own.clone().with_precision(precision).with_triangulate(triangulate))?;
                (Geometry::Mesh(outcome.mesh), precision, outcome.faults)
            }
        };
        Ok(Evaluation { geometry: Arc::new(geometry), precision, faults })
    }
}

impl Pending {
    /// Whether these options give what the default ones do.
    pub fn is_usual(&self, options: &Settings) -> bool {
        match &self.recipe {
            Recipe::Model(_) => options.solids == Default::default() && !options.plain,
            Recipe::Solid(_, own) => {
                options.solids.precision == Precision::Double
                    && (own.triangulate || !options.solids.triangulate)
            }
        }
    }

    /// For such options. Two threads may both evaluate it: if one waited instead, a task that it had taken
    /// on might be the one that the other waits for.
    pub fn usual(&self, options: &Settings) -> Result<&Evaluation> {
        let evaluation = self.known.get().unwrap_or_else(|| {
            let found = self.recipe.evaluate(options);
            self.known.get_or_init(|| found)
        });
        evaluation.as_ref().map_err(Clone::clone)
    }
}
