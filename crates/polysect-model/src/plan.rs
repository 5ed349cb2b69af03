//! Turns a tree into the steps that evaluate it.
//!
//! Equal nodes become one. A boolean that only one node uses is then written into that node's expression,
//! and every other node is a step with a value of its own.

use std::sync::Arc;

use polysect_geometry::{Expression, Operation};
use polysect_spatial::{IdVec, id};
use rustc_hash::FxHashMap;

use crate::error::{Error, within_limit};
use crate::tree::{Kind, Node, Placement, Tree};

/// Meshes and regions of up to this many points are compared by content, and larger ones by address. Text
/// repeats small ones in full, and a program that repeats a large one shares it.
const COMPARED_POINTS: usize = 1 << 12;

id! {
    /// A distinct node. Its children have lesser ids.
    pub(crate) struct NodeId;
}

/// A node's value, as one operand of a step.
#[derive(Clone, Copy)]
pub(crate) struct Input {
    pub node: NodeId,
    pub placement: Placement,
}

pub(crate) struct Step<'a> {
    pub id: NodeId,
    pub kind: &'a Kind,
    /// That of its inputs.
    pub dimension: usize,
    pub inputs: Vec<Input>,
    /// What the step works on, in terms of its inputs, unless that is their union.
    pub expression: Option<Expression>,
    /// The largest of the nodes that it consists of.
    pub noise: f64,
}

/// The steps of a round wait only for earlier rounds. The last round is the root alone.
pub(crate) struct Plan<'a> {
    pub rounds: Vec<Vec<Step<'a>>>,
    pub node_count: usize,
}

struct Distinct<'a> {
    kind: &'a Kind,
    dimension: usize,
    children: Vec<Input>,
    noise: f64,
}

impl<'a> Plan<'a> {
    pub fn new(tree: &'a Tree) -> Result<Self, Error> {
        let nodes = distinct_nodes(tree)?;
        let is_inlined = inlined(&nodes);
        let (mut rounds, mut round_of) = (Vec::<Vec<Step>>::new(), IdVec::from(vec![0; nodes.len()]));
        for id in nodes.ids().filter(|&id| !is_inlined[id]) {
            let step = step_of(id, &nodes, &is_inlined);
            round_of[id] = step.inputs.iter().map(|input| round_of[input.node] + 1).max().unwrap_or(0);
            rounds.resize_with(rounds.len().max(round_of[id] + 1), Vec::new);
            rounds[round_of[id]].push(step);
        }
        Ok(Self { rounds, node_count: nodes.len() })
    }
}

/// Children before parents. The last is a union of the tree alone, which places it and makes it valid.
fn distinct_nodes(tree: &Tree) -> Result<IdVec<NodeId, Distinct<'_>>, Error> {
    let mut nodes = IdVec::<NodeId, Distinct>::new();
    let (mut by_address, mut by_content) =
        (FxHashMap::<*const Node, NodeId>::default(), FxHashMap::default());
    let (mut pending, mut triangles) = (vec![(&tree.node, false)], 0.0);
    while let Some((node, has_children_done)) = pending.pop() {
        if by_address.contains_key(&Arc::as_ptr(node)) {
            continue;
        } else if let Kind::Refused(error) = &node.kind {
            return Err(error.clone());
        } else if !has_children_done {
            pending.push((node, true));
            pending.extend(node.children.iter().rev().map(|child| (&child.node, false)));
            continue;
        }
        let input =
            |child: &Tree| Input { node: by_address[&Arc::as_ptr(&child.node)], placement: child.placement };
        let children: Vec<_> = node.children.iter().map(input).collect();
        let id = *by_content.entry(key(node, &children)).or_insert_with(|| {
            triangles += match node.kind {
                Kind::Primitive(primitive) => primitive.triangle_count(),
                Kind::Circle { segments, .. } => segments as f64,
                _ => 0.0,
            };
            nodes.push(Distinct { kind: &node.kind, dimension: node.dimension, children, noise: node.noise })
        });
        by_address.insert(Arc::as_ptr(node), id);
    }
    within_limit(triangles)?;
    let whole = Input { node: by_address[&Arc::as_ptr(&tree.node)], placement: tree.placement };
    nodes.push(Distinct {
        kind: &Kind::Boolean(Operation::Union),
        dimension: tree.dimension(),
        children: vec![whole],
        noise: 0.0,
    });
    Ok(nodes)
}

/// Equal only for nodes that have the same value.
fn key(node: &Node, children: &[Input]) -> (std::mem::Discriminant<Kind>, Vec<u64>) {
    let mut words = vec![node.dimension as u64, children.len() as u64, node.noise.to_bits()];
    let mut put = |numbers: &[f64]| {
        words.push(numbers.len() as u64);
        words.extend(numbers.iter().map(|number| number.to_bits()));
    };
    let counts = |counts: &[usize]| Vec::from_iter(counts.iter().map(|&count| count as f64));
    for Input { node, placement } in children {
        put(&[node.index() as f64, placement.colour.map_or(-1.0, |rgba| u32::from_be_bytes(rgba).into())]);
        put(placement.transform.rows.as_flattened());
    }
    match &node.kind {
        Kind::Empty | Kind::Refused(_) | Kind::Hull | Kind::Fill | Kind::Projection => {}
        Kind::MinkowskiSum { skips_empty } => put(&[f64::from(*skips_empty)]),
        Kind::Offset { distance, style } => {
            put(&[*distance, style.accuracy.unwrap_or(-1.0), f64::from(style.join as u8), style.mitre_limit])
        }
        Kind::Rounding(it) => put(&[it.distance, it.sides as f64, f64::from(it.is_as_in_2021)]),
        Kind::Primitive(primitive) => put(&primitive.numbers()),
        Kind::Circle { radius, segments } => put(&[*radius, *segments as f64]),
        Kind::Region(region) if region.coordinates().len() <= COMPARED_POINTS => {
            put(region.coordinates().as_flattened());
            [region.ring_offsets(), region.polygon_offsets()]
                .iter()
                .for_each(|offsets| put(&counts(offsets)));
        }
        Kind::Scene(scene) if scene.root.mesh.coordinates().len() <= COMPARED_POINTS && scene.is_plain() => {
            let mesh = &scene.root.mesh;
            put(mesh.coordinates().as_flattened());
            put(&Vec::from_iter(mesh.indices().iter().map(|&vertex| f64::from(vertex))));
            mesh.offsets().into_iter().flatten().for_each(|offsets| put(&counts(offsets)));
        }
        // A union with bare vertices so has one user, and is never evaluated apart from its hull.
        Kind::Region(_) | Kind::Scene(_) | Kind::Vertices(_) => {
            put(&[f64::from_bits(std::ptr::from_ref(node).addr() as u64)])
        }
        Kind::Boolean(operation) => put(&[f64::from(*operation as u8)]),
        Kind::Extrusion(extrusion) => put(&extrusion.numbers()),
        Kind::Revolution(revolution) => put(&[
            &[revolution.angle, f64::from(revolution.is_as_in_2021)][..],
            &revolution.segments.numbers(),
        ]
        .concat()),
        Kind::Section { height } => put(&[*height]),
        Kind::Below { plane } => put(plane),
        Kind::Resize { size, follows } => put(&[*size, follows.map(f64::from)].concat()),
    }
    (std::mem::discriminant(&node.kind), words)
}

/// Whether each node is a boolean that becomes part of its one user's expression.
fn inlined(nodes: &IdVec<NodeId, Distinct>) -> IdVec<NodeId, bool> {
    let mut uses = IdVec::from(vec![0; nodes.len()]);
    nodes.iter().flat_map(|node| &node.children).for_each(|child| uses[child.node] += 1);
    let mut is_inlined = IdVec::from(vec![false; nodes.len()]);
    // A hull takes only its inputs' vertices, which is right for a union and for nothing else.
    let mut is_in_hull = is_inlined.clone();
    for (id, node) in nodes.entries().rev() {
        let only_unions = matches!(node.kind, Kind::Hull) || (is_inlined[id] && is_in_hull[id]);
        for child in node.children.iter().map(|child| child.node) {
            is_in_hull[child] = only_unions;
            is_inlined[child] = uses[child] == 1
                && !matches!(node.kind, Kind::MinkowskiSum { .. })
                && matches!(nodes[child].kind, &Kind::Boolean(it) if it == Operation::Union || !only_unions);
        }
    }
    is_inlined
}

/// A boolean whose operands are being written out.
struct Open {
    id: NodeId,
    placement: Placement,
    done: usize,
    expression: Option<Expression>,
}

fn step_of<'a>(
    id: NodeId,
    nodes: &IdVec<NodeId, Distinct<'a>>,
    is_inlined: &IdVec<NodeId, bool>,
) -> Step<'a> {
    let open = |id, placement| Open { id, placement, done: 0, expression: None };
    let (mut current, mut outer) = (open(id, Placement::default()), Vec::new());
    let (mut inputs, mut is_union, mut noise) = (Vec::new(), true, nodes[id].noise);
    loop {
        let operand = if let Some(child) = nodes[current.id].children.get(current.done) {
            let placement = child.placement.within(&current.placement);
            if is_inlined[child.node] {
                noise = noise.max(nodes[child.node].noise * placement.transform.scale());
                outer.push(std::mem::replace(&mut current, open(child.node, placement)));
                continue;
            }
            inputs.push(Input { node: child.node, placement });
            Some(Expression::operand(inputs.len() - 1))
        } else if let Some(parent) = outer.pop() {
            std::mem::replace(&mut current, parent).expression
        } else {
            break;
        };
        current.done += 1;
        current.expression = match (current.expression.take(), operand) {
            (Some(a), Some(b)) => {
                let kind = nodes[current.id].kind;
                is_union &= matches!(kind, Kind::Boolean(Operation::Union));
                Some(match kind {
                    Kind::Boolean(Operation::Intersection) => a & b,
                    Kind::Boolean(Operation::Difference) => a - b,
                    Kind::Boolean(Operation::Xor) => a ^ b,
                    _ => a | b,
                })
            }
            (a, b) => a.or(b),
        };
    }
    let dimension = nodes[inputs.first().map_or(id, |input| input.node)].dimension;
    Step {
        id,
        kind: nodes[id].kind,
        dimension,
        inputs,
        expression: current.expression.filter(|_| !is_union),
        noise,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transform::Transform;

    fn cube(x: f64) -> Tree {
        Tree::cube([1.0; 3], false).transform(&Transform::translation([x, 0.0, 0.0]))
    }

    fn inputs_by_round(tree: &Tree) -> Vec<Vec<usize>> {
        let rounds = Plan::new(tree).unwrap().rounds;
        rounds.iter().map(|round| round.iter().map(|step| step.inputs.len()).collect()).collect()
    }

    #[test]
    fn nested_unions_are_one_step_on_one_primitive() {
        let row = (1..9).fold(cube(0.0), |row, x| Tree::combine(3, Operation::Union, [cube(x.into()), row]));
        assert_eq!(inputs_by_round(&row), [[0], [9]]);
        assert!(Plan::new(&row).unwrap().rounds[1][0].expression.is_none());
        assert_eq!(inputs_by_round(&row.hull()), [[0], [9], [1]]);
    }

    #[test]
    fn a_boolean_that_is_built_twice_is_evaluated_once() {
        let notched = |y| {
            let shift = Transform::translation([0.0, y, 0.0]);
            Tree::combine(3, Operation::Difference, [cube(0.0), cube(0.5)]).transform(&shift)
        };
        let three = Tree::combine(3, Operation::Union, [0.0, 2.0, 4.0].map(notched));
        assert_eq!(inputs_by_round(&three), [[0], [2], [3]]);
    }
}
