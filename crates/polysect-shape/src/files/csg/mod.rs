//! From the nodes of an OpenSCAD model to a tree, with the meaning that OpenSCAD's source gives them.
//!
//! Where versions differ, 2021.01 counts, unless a node is spelled as only later ones spell it.

mod imports;
mod noise;
#[cfg(feature = "text")]
mod text;

use std::collections::HashSet;

use polysect_geometry::Operation;
use polysect_io::csg::{self, Fineness, Kind, Node};
use polysect_io::{Geometry, ReadOptions};
use polysect_model::{Extrusion, Revolution, Rounding, Segments, Transform, Tree};
use polysect_offset::plane::{Join, Style};

use self::imports::Imports;
use self::noise::Noise;
use crate::error::Result;

/// OpenSCAD draws a circle whose radius is below its grid of 2^-20 as a triangle.
const TINY_RADIUS: f64 = 1.0 / 1_048_576.0;
/// OpenSCAD sets no useful limit to a sharp corner of an offset.
const LONGEST_MITRE: f64 = 1e6;

/// What a node comes to. One without any shape in it, such as an empty group, has no part and no dimension.
#[derive(Clone)]
struct Part {
    tree: Tree,
    noise: Noise,
}

/// The model, and notes on what it ignores.
pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<(Tree, Vec<String>)> {
    let nodes = csg::read(bytes, options)?;
    let (is_recent, is_in_hull) = (nodes.iter().any(|node| node.is_recent), in_hull(&nodes));
    let mut reader = Reader {
        is_recent,
        imports: Imports::new(options, is_recent),
        #[cfg(feature = "text")]
        typesetter: text::Typesetter::new(options, is_recent)?,
        of_other_dimension: Vec::new(),
        not_finite: Vec::new(),
    };
    let mut parts: Vec<Option<Part>> = Vec::with_capacity(nodes.len());
    for (Node { kind, children, line, .. }, is_in_hull) in nodes.into_iter().zip(is_in_hull) {
        let children = children.iter().map(|&child| parts[child].take()).collect();
        let part = reader.part(kind, children, line, is_in_hull).and_then(|part| {
            part.iter().try_for_each(|part| part.tree.check())?;
            Ok(part)
        });
        parts.push(part.map_err(|error| error.about(format_args!("line {line}")))?);
    }
    let (root, mut notes) = (parts.pop().flatten(), reader.notes());
    notes.extend(root.is_none().then(|| "the model has no shapes".to_owned()));
    Ok((root.map_or_else(|| Tree::empty(3), |root| root.tree), notes))
}

/// For each node, whether a hull takes just its vertices.
fn in_hull(nodes: &[Node]) -> Vec<bool> {
    let mut is_in_hull = vec![false; nodes.len()];
    for (at, node) in nodes.iter().enumerate().rev() {
        let hands_on =
            is_in_hull[at] && matches!(node.kind, Kind::Union | Kind::Transform(_) | Kind::Color(_));
        node.children
            .iter()
            .for_each(|&child| is_in_hull[child] = hands_on || matches!(node.kind, Kind::Hull));
    }
    is_in_hull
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

fn segments(Fineness { count, angle, length }: Fineness, radius: f64) -> Segments {
    match count {
        _ if radius < TINY_RADIUS => Segments::Count(3),
        0 => Segments::Limits { angle, length },
        _ => Segments::Count(count),
    }
}

struct Reader<'a> {
    is_recent: bool,
    imports: Imports<'a>,
    #[cfg(feature = "text")]
    typesetter: text::Typesetter,
    /// The lines of nodes that have children of another dimension than they take.
    of_other_dimension: Vec<usize>,
    not_finite: Vec<usize>,
}

impl Reader<'_> {
    fn notes(self) -> Vec<String> {
        let (mut notes, mut seen) = (self.imports.notes, HashSet::new());
        notes.retain(|note| seen.insert(note.clone()));
        for (what, lines) in [
            ("shapes of the wrong dimension", self.of_other_dimension),
            ("shapes with numbers that are not finite", self.not_finite),
        ] {
            notes.extend(match lines[..] {
                [] => None,
                [line] => Some(format!("ignored {what} on line {line}")),
                [line, ..] => {
                    Some(format!("ignored {what} in {} nodes, the first on line {line}", lines.len()))
                }
            });
        }
        notes
    }

    fn part(
        &mut self,
        kind: Kind,
        mut children: Vec<Option<Part>>,
        line: usize,
        is_in_hull: bool,
    ) -> Result<Option<Part>> {
        let first = children.iter().flatten().next().map(|first| first.tree.dimension());
        let dimension = match kind {
            Kind::NotFinite => {
                self.not_finite.push(line);
                return Ok(None);
            }
            Kind::LinearExtrude { .. } | Kind::RotateExtrude { .. } | Kind::Offset { .. } | Kind::Fill => 2,
            Kind::Projection { .. } => 3,
            Kind::Union | Kind::Difference | Kind::Intersection | Kind::Hull | Kind::Minkowski => {
                first.unwrap_or(3)
            }
            Kind::Transform(_) | Kind::Color(_) | Kind::Resize { .. } => first.unwrap_or(3),
            leaf => return self.leaf(leaf, is_in_hull),
        };
        // A child of the other dimension counts as an empty one.
        let strays =
            children.iter_mut().filter_map(|child| child.take_if(|it| it.tree.dimension() != dimension));
        if strays.count() > 0 {
            self.of_other_dimension.push(line);
        }
        // OpenSCAD passes over an empty child of a sum, but in the plane that leaves nothing of just two.
        let is_plain_sum = dimension == 2 && children.len() == 2;
        let is_void = match kind {
            Kind::Intersection => children.iter().any(Option::is_none),
            Kind::Difference => children.first().is_some_and(Option::is_none),
            Kind::Minkowski if is_plain_sum => children.iter().any(Option::is_none),
            Kind::Minkowski if dimension == 2 => children.first().is_some_and(Option::is_none),
            _ => false,
        };
        if is_void || children.iter().all(Option::is_none) {
            return Ok(None);
        }
        let noise = Noise::of_children(&kind, children.iter().flatten().map(|child| child.noise));
        let trees = Vec::from_iter(children.into_iter().flatten().map(|child| child.tree));
        let gap = if trees.len() > 1 { noise.gap() } else { 0.0 };
        let combined = |operation, trees| Tree::combine(dimension, operation, trees).with_noise(gap);
        let tree = match kind {
            Kind::Difference => combined(Operation::Difference, trees),
            Kind::Intersection => combined(Operation::Intersection, trees),
            Kind::Minkowski if is_plain_sum => trees[0].minkowski_sum(&trees[1]),
            Kind::Minkowski => trees[1..].iter().fold(trees[0].clone(), |sum, next| sum.minkowski(next)),
            _ => self.step(&kind, combined(Operation::Union, trees), &noise),
        };
        Ok(Some(Part { tree, noise: noise.after(&kind) }))
    }

    /// What a node makes of the union of its children.
    fn step(&self, kind: &Kind, whole: Tree, noise: &Noise) -> Tree {
        match *kind {
            Kind::Hull => whole.hull(),
            Kind::Fill => whole.fill(),
            Kind::Offset { distance, is_round: true, fineness, .. } => {
                let sides = segments(fineness, distance.abs()).around(distance.abs());
                let mut rounding = Rounding::new(distance, sides);
                rounding.is_as_in_2021 = !self.is_recent;
                whole.rounded(rounding)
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
            Kind::LinearExtrude { v: [_, _, ..=0.0], .. } => Tree::empty(3),
            Kind::LinearExtrude {
                v: [x, y, z],
                segments: of_ring,
                center,
                twist,
                slices,
                scale,
                fineness,
            } => {
                let mut extrusion = Extrusion::new(z)
                    .with_twist(-twist)
                    .with_slices(slices)
                    .with_scale(scale.map(|it| it.max(0.0)));
                (extrusion.segments, extrusion.is_as_in_2021) =
                    (segments(fineness, f64::MAX), !self.is_recent);
                extrusion.ring_segments = match of_ring {
                    Some(count) => (count > 0).then_some(Segments::Count(count)),
                    None => self.is_recent.then_some(extrusion.segments),
                };
                let back = if center { -0.5 } else { 0.0 };
                let rows =
                    [[1.0, 0.0, x / z, back * x], [0.0, 1.0, y / z, back * y], [0.0, 0.0, 1.0, back * z]];
                whole.extrude(extrusion).transform(&rows.into())
            }
            Kind::RotateExtrude { angle, start, fineness } => {
                let mut revolution = Revolution::new(angle, segments(fineness, f64::MAX));
                revolution.is_as_in_2021 = !self.is_recent;
                let turned = whole.revolve(revolution).with_noise(noise.gap());
                turned.transform(&Transform::rotation([0.0, 0.0, start]))
            }
            _ => whole,
        }
    }

    fn leaf(&mut self, kind: Kind, is_in_hull: bool) -> Result<Option<Part>> {
        let noise = Noise::of_leaf(&kind);
        let tree = match kind {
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
            Kind::Polyhedron(mesh) => self.imports.solid(mesh.into(), "the polyhedron", is_in_hull)?,
            Kind::Import(import) => return self.imports.import(*import, is_in_hull).map(Some),
            Kind::Surface { file, center, invert } => {
                return self.imports.surface(&file, center, invert).map(Some);
            }
            Kind::Text(text) if text.text.trim().is_empty() => Tree::empty(2),
            #[cfg(feature = "text")]
            Kind::Text(text) => return self.typesetter.set(*text, &mut self.imports.notes).map(Some),
            _ => return Err(crate::error::Error::input("this node is not part of this build")),
        };
        Ok(Some(Part { tree, noise }))
    }
}
