//! Runs the steps of a plan.

use std::borrow::Cow;
use std::sync::Arc;

use polysect_convex::{ConvexPolygon, ConvexPolyhedron};
use polysect_geometry::mend::mended;
use polysect_geometry::{Expression, Fault, FillRule, Mesh, Operation, Precision, Region, Tolerance};
use polysect_offset::{plane, space};
use polysect_partition::Options;
use polysect_scene::Scene;
use polysect_spatial::{Extent, IdVec, expect_steps, finish_step, map_each};

use crate::error::Error;
use crate::operands::{Operands, Solid, Value, painted};
use crate::plan::{NodeId, Plan, Step};
use crate::transform::Transform;
use crate::tree::{Kind, Placement, Tree};
use crate::{planes, primitive};

/// The shape of a model.
#[derive(Clone, Debug, PartialEq)]
pub enum Evaluated {
    /// That of a 2D model, which is valid.
    Region(Region),
    /// That of a 3D model.
    #[non_exhaustive]
    Solid {
        /// Its mesh is the root's. It has labels if the model has colours.
        scene: Box<Scene>,
        /// Where rounding left it invalid beyond repair.
        faults: Vec<Fault>,
    },
}

/// Each is kept only until its last user is done.
type Values = IdVec<NodeId, Option<Value>>;

impl Tree {
    /// Computes its shape. Nothing is kept for a later call.
    ///
    /// The options are for the booleans in space. The precision, and whether to triangulate, apply to the last
    /// one only; and the model itself knows its fill rules, and which of its operands are simple. A `plain`
    /// shape has no colours or groups, so its coplanar faces are joined whatever theirs were.
    pub fn evaluate(&self, options: &Options, plain: bool) -> Result<Evaluated, Error> {
        let Plan { mut rounds, node_count } = Plan::new(self)?;
        let mut users = IdVec::<NodeId, usize>::from(vec![0; node_count]);
        rounds.iter().flatten().flat_map(|step| &step.inputs).for_each(|input| users[input.node] += 1);
        expect_steps(rounds.iter().map(Vec::len).sum());
        let root = rounds.pop().and_then(|mut last| last.pop()).expect("a plan ends in its root");

        let mut inner = options.clone();
        (inner.precision, inner.triangulate) = (Precision::Double, false);
        let mut values: Values = (0..node_count).map(|_| None).collect();
        for round in &rounds {
            let run = |step: &Step| {
                value_of(step, &operands(step, &values)?, &inner, plain).inspect(|_| finish_step())
            };
            for (step, value) in round.iter().zip(map_each(round.iter().collect(), run)) {
                values[step.id] = Some(value?);
                for input in &step.inputs {
                    users[input.node] -= 1;
                    values[input.node].take_if(|_| users[input.node] == 0);
                }
            }
        }
        let operands = operands(&root, &values)?;
        let evaluated = if root.dimension == 2 {
            Evaluated::Region(operands.region(options.tolerance)?)
        } else {
            let (scene, faults) = operands.solid(options, plain)?;
            Evaluated::Solid { scene: Box::new(scene), faults }
        };
        finish_step();
        Ok(evaluated)
    }
}

fn operands<'a>(step: &'a Step, values: &'a Values) -> Result<Operands<'a>, Error> {
    let value = |node| values[node].as_ref().expect("a value is kept until its last user is done");
    Operands::new(
        step.inputs.iter().map(|input| (value(input.node), input.placement)).collect(),
        step.expression.as_ref(),
        step.noise,
    )
}

/// Faults of a step's value are no error: the next boolean takes any closed mesh.
fn value_of(step: &Step, operands: &Operands, options: &Options, plain: bool) -> Result<Value, Error> {
    let region = || operands.region(options.tolerance);
    let solid = |plain| operands.solid(options, plain).map(|(scene, _)| scene);
    let flat = |region| Value::Region(Arc::new(region));
    // What is made from a shape of one colour has that colour.
    let coloured = |mesh: Mesh| {
        let mut scene =
            operands.colour().map_or_else(Scene::default, |rgba| painted(mesh.face_count(), rgba));
        scene.root.mesh = mesh;
        Value::solid(scene)
    };
    let is_flat = step.dimension == 2;
    Ok(match step.kind {
        Kind::Refused(error) => return Err(error.clone()),
        Kind::Empty if is_flat => flat(Region::new()),
        Kind::Empty => Value::primitive(Mesh::new()),
        Kind::Primitive(primitive) => Value::primitive(primitive.mesh()?),
        Kind::Circle { radius, segments } => flat(primitive::circle(*radius, *segments)),
        Kind::Region(region) => Value::Region(region.clone()),
        Kind::Scene(scene) => closed(scene),
        Kind::Vertices(scene) => Value::Solid(Solid { scene: scene.clone(), clearance: 0.0 }),
        Kind::Fill => {
            let (whole, mut outlines) = (region()?, Region::new());
            let rings = whole.polygons().flat_map(|polygon| polygon.rings().take(1));
            rings.for_each(|ring| outlines.push_polygon(ring.iter().copied()));
            flat(polysect_planar::boolean(Operation::Union, [&outlines], &Default::default())?)
        }
        Kind::Boolean(_) if is_flat => flat(region()?),
        Kind::Boolean(_) => Value::solid(solid(plain)?),
        Kind::Hull if is_flat => {
            let points = Vec::from_iter(operands.regions().iter().flat_map(|it| it.coordinates()).copied());
            flat(ConvexPolygon::from_points(&points)?.to_region())
        }
        Kind::Hull => {
            let points = Vec::from_iter(operands.meshes().iter().flat_map(|it| it.coordinates()).copied());
            coloured(ConvexPolyhedron::from_points(&points)?.to_mesh(&polysect_convex::Options::default())?)
        }
        Kind::Offset { distance, style } if is_flat => {
            flat(plane::offset(&region()?, *distance, style, &Default::default())?)
        }
        Kind::Offset { distance, style } => {
            coloured(space::offset(&solid(true)?.root.mesh, *distance, style.accuracy, options)?.mesh)
        }
        &Kind::MinkowskiSum { skips_empty } if is_flat => {
            let mut both = operands.regions();
            let has_area = |region: &Region| {
                polysect_planar::boolean(Operation::Union, [region], &Default::default())
                    .map(|it| !it.is_empty())
            };
            flat(if skips_empty && !has_area(&both[1])? {
                both.swap_remove(0).into_owned()
            } else {
                plane::minkowski_sum(&both[0], &both[1], &Default::default())?
            })
        }
        &Kind::MinkowskiSum { skips_empty } => {
            let mut both = operands.meshes();
            coloured(match both.iter().position(|mesh| skips_empty && mesh.is_empty()) {
                Some(empty) => both.swap_remove(1 - empty).into_owned(),
                None => space::minkowski_sum(&both[0], &both[1], options)?.mesh,
            })
        }
        Kind::Rounding(rounding) => flat(rounding.of(&region()?)?),
        Kind::Extrusion(extrusion) => coloured(extrusion.of(&region()?)?),
        Kind::Revolution(revolution) if step.noise > 0.0 && options.tolerance == Tolerance::Auto => {
            coloured(revolution.of(&flush_with_axis(region()?, step.noise)?)?)
        }
        Kind::Revolution(revolution) => coloured(revolution.of(&region()?)?),
        Kind::Projection => flat(planes::project(&solid(true)?.root.mesh)?),
        Kind::Section { height } => {
            flat(planes::slice(&solid(true)?.root.mesh, &[*height], FillRule::Auto)?.remove(0))
        }
        Kind::Below { plane } => {
            let whole = solid(plain)?;
            let cutter = Value::solid(planes::half_space(
                *plane,
                &Extent::of(whole.root.mesh.coordinates().iter().copied()),
            )?);
            let ([a, b], whole) = (Expression::operands(), Value::solid(whole));
            let (both, placed) = (a & b, [&whole, &cutter].map(|value| (value, Placement::default())));
            Value::solid(Operands::new(placed.into(), Some(&both), 0.0)?.solid(options, plain)?.0)
        }
        Kind::Resize { size, follows } if is_flat => {
            let region = region()?;
            let extent = Extent::of(region.coordinates().iter().map(|&[x, y]| [x, y, 0.0]));
            flat(resizing(&extent, *size, *follows).region(&region))
        }
        Kind::Resize { size, follows } => {
            let mut scene = solid(plain)?;
            let extent = Extent::of(scene.root.mesh.coordinates().iter().copied());
            scene.root.transform_faces(&resizing(&extent, *size, *follows).into());
            Value::solid(scene)
        }
    })
}

/// A profile whose corners are on the y axis if they were within the noise of it.
fn flush_with_axis(region: Region, noise: f64) -> Result<Region, Error> {
    let is_astray = |&[x, _]: &[f64; 2]| x != 0.0 && x.abs() < noise;
    if !region.coordinates().iter().any(is_astray) {
        return Ok(region);
    }
    let points =
        region.coordinates().iter().map(|point| if is_astray(point) { [0.0, point[1]] } else { *point });
    let moved = Region::from_parts(
        points.collect(),
        region.ring_offsets().to_vec(),
        region.polygon_offsets().to_vec(),
    )?;
    Ok(polysect_planar::boolean(Operation::Union, [&moved], &Default::default())?)
}

/// Mended, if that closes it. If not, the boolean that takes it says where it is open.
fn closed(scene: &Arc<Scene>) -> Value {
    if let Some((Cow::Owned(mesh), _)) = mended(&scene.root.mesh) {
        let mut scene = Scene::clone(scene);
        scene.root.replace_mesh(mesh);
        return Value::solid(scene);
    }
    Value::Solid(Solid { scene: scene.clone(), clearance: 0.0 })
}

fn resizing(extent: &Extent<3>, size: [f64; 3], follows: [bool; 3]) -> Transform {
    let old = extent.half_size().map(|half| 2.0 * half);
    let factor = |axis: usize| (size[axis] > 0.0 && old[axis] > 0.0).then(|| size[axis] / old[axis]);
    let leading = factor(polysect_spatial::largest_axis(size));
    Transform::scaling(
        [0, 1, 2].map(|axis| factor(axis).or(leading.filter(|_| follows[axis])).unwrap_or(1.0)),
    )
}
