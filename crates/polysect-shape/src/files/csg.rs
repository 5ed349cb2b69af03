//! From the nodes of an OpenSCAD model to a tree, with the meaning that OpenSCAD gives them.

use std::collections::HashMap;
use std::sync::Arc;

use polysect_geometry::mend::mended;
use polysect_geometry::{Mesh, Operation};
use polysect_io::csg::{self, File, Fineness, Kind, Node};
use polysect_io::{Format, Frame, Geometry, ReadOptions, Unit};
use polysect_model::{Extrusion, Revolution, Segments, Transform, Tree};
use polysect_offset::plane::{Join, Style};
use polysect_spatial::Extent;

use crate::error::{Error, ErrorKind, Result};

/// OpenSCAD draws a circle whose radius is below its grid of 2^-20 as a triangle.
const TINY_RADIUS: f64 = 1.0 / 1_048_576.0;
/// OpenSCAD sets no useful limit to a sharp corner of an offset.
const LONGEST_MITRE: f64 = 1e6;

/// The model, and notes on what it ignores.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<(Tree, Vec<String>)> {
    let mut reader = Reader { options, imports: HashMap::new(), notes: Vec::new(), ignored: Vec::new() };
    // A node without any shape in it, such as an empty group, is empty and has no dimension.
    let mut trees: Vec<Option<Tree>> = Vec::new();
    for Node { kind, children, line, .. } in csg::read(bytes, options)? {
        let is_void = match kind {
            Kind::Intersection => children.iter().any(|&child| trees[child].is_none()),
            Kind::Difference => children.first().is_some_and(|&child| trees[child].is_none()),
            _ => false,
        };
        let children =
            children.iter().filter_map(|&child| trees[child].take()).filter(|_| !is_void).collect();
        let tree = reader.tree(kind, children, line).and_then(|tree| {
            tree.iter().try_for_each(Tree::check)?;
            Ok(tree)
        });
        trees.push(tree.map_err(|error| error.about(format_args!("line {line}")))?);
    }
    if let Some(line) = reader.ignored.first() {
        let count = reader.ignored.len();
        reader.notes.push(format!(
            "ignored shapes of the wrong dimension in {count} nodes, the first on line {line}"
        ));
    }
    let root = trees.pop().flatten();
    reader.notes.extend(root.is_none().then(|| "the model has no shapes".to_owned()));
    Ok((root.unwrap_or_else(|| Tree::empty(3)), reader.notes))
}

/// The model of a 3D file's shape, with the `differences` that it adds to that.
pub(super) fn carved(shape: Geometry, differences: Vec<[Geometry; 2]>) -> Tree {
    let tree = |solid| match solid {
        Geometry::Mesh(mesh) if !mesh.is_empty() => Tree::from(mesh),
        Geometry::Scene(scene) => Tree::from(*scene),
        _ => Tree::empty(3),
    };
    let parts =
        differences.into_iter().map(|pair| Tree::combine(3, Operation::Difference, pair.map(tree).to_vec()));
    Tree::combine(3, Operation::Union, [tree(shape)].into_iter().chain(parts).collect::<Vec<_>>())
}

struct Reader<'a> {
    options: &'a ReadOptions,
    /// By name and layer, with the box of each.
    imports: HashMap<(String, Option<String>), (Tree, Extent<3>)>,
    notes: Vec<String>,
    /// The lines of nodes that have children of another dimension than they take.
    ignored: Vec<usize>,
}

fn segments(Fineness { count, angle, length }: Fineness, radius: f64) -> Segments {
    match count {
        _ if radius < TINY_RADIUS => Segments::Count(3),
        0 => Segments::Limits { angle, length },
        _ => Segments::Count(count),
    }
}

impl Reader<'_> {
    fn tree(&mut self, kind: Kind, mut children: Vec<Tree>, line: usize) -> Result<Option<Tree>> {
        let dimension = match kind {
            Kind::LinearExtrude { .. } | Kind::RotateExtrude { .. } | Kind::Offset { .. } => 2,
            Kind::Projection { .. } => 3,
            _ => match children.first() {
                Some(first) => first.dimension(),
                None => return self.leaf(kind),
            },
        };
        if children.iter().any(|child| child.dimension() != dimension) {
            children.retain(|child| child.dimension() == dimension);
            self.ignored.push(line);
        }
        if children.is_empty() {
            return Ok(None);
        } else if kind == Kind::Minkowski {
            return Ok(children.into_iter().reduce(|sum, next| sum.minkowski_sum(&next)));
        }
        let operation = match kind {
            Kind::Difference => Operation::Difference,
            Kind::Intersection => Operation::Intersection,
            _ => Operation::Union,
        };
        let whole = Tree::combine(dimension, operation, children);
        Ok(Some(match kind {
            Kind::Union | Kind::Difference | Kind::Intersection => whole,
            Kind::Hull => whole.hull(),
            Kind::Offset { distance, is_round: true, fineness, .. } => {
                let sides = segments(fineness, distance.abs()).around(distance.abs());
                let sides = u32::try_from(sides).unwrap_or(u32::MAX);
                whole.offset(distance, Style::default().with_circle_sides(distance, sides))
            }
            Kind::Offset { distance, chamfer, .. } => {
                let limit = if chamfer { 1.0 } else { LONGEST_MITRE };
                whole.offset(distance, Style::default().with_join(Join::Mitre).with_mitre_limit(limit))
            }
            Kind::Transform(rows) => whole.transform(&rows.into()),
            Kind::Color(rgba) => whole.color(rgba),
            Kind::Resize { size, auto } => whole.resize(size.map(|side| side.max(0.0)), auto),
            Kind::Projection { cut: true } => whole.slice(0.0),
            Kind::Projection { cut: false } => whole.project(),
            Kind::LinearExtrude { height, center, twist, slices, scale, fineness } => {
                let mut extrusion = Extrusion::new(height.max(0.0)).with_twist(-twist).with_slices(slices);
                (extrusion.scale, extrusion.segments) =
                    (scale.map(|it| it.max(0.0)), segments(fineness, f64::MAX));
                let shift = if center { -height / 2.0 } else { 0.0 };
                whole.extrude(extrusion).transform(&Transform::translation([0.0, 0.0, shift]))
            }
            Kind::RotateExtrude { angle, start, fineness } => {
                let turned = whole.revolve(Revolution::new(angle, segments(fineness, f64::MAX)));
                turned.transform(&Transform::rotation([0.0, 0.0, start]))
            }
            primitive => return self.leaf(primitive),
        }))
    }

    fn leaf(&mut self, kind: Kind) -> Result<Option<Tree>> {
        Ok(Some(match kind {
            Kind::Cube { size, center } => Tree::cube(size.map(|side| side.max(0.0)), center),
            Kind::Square { size, center } => Tree::square(size.map(|side| side.max(0.0)), center),
            Kind::Sphere { radius, fineness } => Tree::sphere(radius.max(0.0), segments(fineness, radius)),
            Kind::Circle { radius, fineness } => Tree::circle(radius.max(0.0), segments(fineness, radius)),
            Kind::Cylinder { height, radii: [low, high], .. } if height.min(low).min(high) < 0.0 => {
                Tree::empty(3)
            }
            Kind::Cylinder { height, radii, center, fineness } => {
                Tree::cylinder(height, radii, segments(fineness, radii[0].max(radii[1])), center)
            }
            Kind::Polygon(region) => region.into(),
            Kind::Polyhedron(mesh) => {
                require_closed(&mesh, "the polyhedron")?;
                mesh.into()
            }
            Kind::Import { file, layer, origin: [x, y], scale, center } => {
                let (mut tree, extent) = self.import(&file, layer)?;
                if center && !extent.is_empty() {
                    tree = tree.transform(&Transform::translation(extent.centre().map(|it| -it)));
                } else if Format::from_path(&file.name) == Some(Format::Dxf) {
                    tree = tree.transform(
                        &Transform::translation([-x, -y, 0.0]).then(&Transform::scaling([scale; 3])),
                    );
                }
                tree
            }
            _ => return Ok(None),
        }))
    }

    fn import(&mut self, file: &Arc<File>, layer: Option<String>) -> Result<(Tree, Extent<3>)> {
        let (name, key) = (&file.name, (file.name.clone(), layer.clone()));
        if let Some(known) = self.imports.get(&key) {
            return Ok(known.clone());
        }
        let refusal = |cause: &str| Error::new(ErrorKind::Format, cause).about(name);
        let format = Format::from_path(name).ok_or_else(|| refusal("the extension names no known format"))?;
        let mut options = ReadOptions::default().with_path(&file.path).with_accuracy(self.options.accuracy);
        options.layer = layer;
        let mut contents = polysect_io::read(&file.bytes, format, &options)
            .map_err(|error| Error::from(error).about(name))?;
        if format == Format::Svg {
            // In millimetres, with y up from the page's lower edge.
            let mut frame = Frame::default();
            frame.unit = Some(Unit::of_millimetres(1.0));
            contents.convert_to(&frame);
        }
        self.notes.extend(contents.notes.iter().map(|note| format!("{name}: {note}")));
        let solid =
            |mesh: &Mesh| require_closed(mesh, name).map(|()| Extent::of(mesh.coordinates().iter().copied()));
        let (extent, tree) = match contents.shape {
            shape if !contents.differences.is_empty() => {
                let whole = crate::shape::Shape::from(carved(shape, contents.differences));
                let mesh = whole.mesh()?.into_owned();
                (solid(&mesh)?, mesh.into())
            }
            Geometry::Region(region) => {
                (Extent::of(region.coordinates().iter().map(|&[x, y]| [x, y, 0.0])), region.into())
            }
            Geometry::Mesh(soup) if format == Format::Stl => {
                let mesh = soup.welded();
                (solid(&mesh)?, mesh.into())
            }
            Geometry::Mesh(mesh) => (solid(&mesh)?, mesh.into()),
            Geometry::Scene(scene) => (solid(&scene.without_instances()?.root.mesh)?, Tree::from(*scene)),
            _ => return Err(refusal("a model imports only polygons and meshes")),
        };
        Ok(self.imports.entry(key).or_insert((tree, extent)).clone())
    }
}

/// Asked here, where the line is known. The engine closes more seams than mending does, and says which stay open.
fn require_closed(mesh: &Mesh, name: &str) -> Result<()> {
    if mended(mesh).is_none() {
        polysect_partition::boolean(Operation::Union, [mesh], &Default::default())
            .map_err(|error| Error::of_partition(error, |_| name.to_owned()))?;
    }
    Ok(())
}
