//! What one operation has made so far.
//!
//! The recursion reaches a face of k dimensions fewer by k! routes. Flats of one name, and nodes of the
//! same parts, are therefore made once, so that an address is the key to work that has been done. Threads
//! race for which of two equal things is kept; no value depends on that.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use polysect_geometry::Operation;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::flat::{Cut, Flat};
use crate::node::{Node, Shape};
use crate::{Hyperplane, Tag};

const SHARDS: usize = 64;

/// A map that threads share.
struct Memo<K, V>([Mutex<FxHashMap<K, V>>; SHARDS]);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Mutex::default()))
    }
}

impl<K: Hash + Eq, V> Memo<K, V> {
    fn shard(&self, key: &K) -> MutexGuard<'_, FxHashMap<K, V>> {
        let shard = (FxBuildHasher.hash_one(key) >> 40) as usize % SHARDS;
        self.0[shard].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A step on a node, with the address of its other argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Section(usize),
    Combination(Operation, usize),
    Product(usize),
    Image([Tag; 4]),
}

/// The arguments of a step, which are kept so that their addresses are not reused, and its result.
type Done = (Shape, Arc<dyn Send + Sync>, Option<Shape>);

#[derive(Default)]
pub(crate) struct Workshop {
    flats: Memo<u64, Arc<Flat>>,
    nodes: Memo<u64, Shape>,
    steps: Memo<(usize, Step), Done>,
}

impl Workshop {
    pub fn once<T: Send + Sync + 'static>(
        &self,
        node: &Shape,
        step: Step,
        other: &Arc<T>,
        work: impl FnOnce() -> Option<Shape>,
    ) -> Option<Shape> {
        // Nearer the top, there are too few routes to repay the table.
        if node.flat.ambient() - node.dimension() < 2 {
            return work();
        }
        let key = (node.address(), step);
        let known = self.steps.shard(&key).get(&key).map(|done| done.2.clone());
        known.unwrap_or_else(|| {
            // No lock is held during the work, so two threads may both do it. The first to finish counts.
            let done: Done = (node.clone(), other.clone(), work());
            self.steps.shard(&key).entry(key).or_insert(done).2.clone()
        })
    }

    pub fn cut(&self, flat: &Arc<Flat>, plane: &Hyperplane) -> Cut {
        let key = flat.hash_with(plane);
        let is_it = |known: &&Arc<Flat>| {
            known.dimension() + 1 == flat.dimension()
                && known.name().all(|own| own == plane || flat.is_named_by(own))
        };
        let known = self.flats.shard(&key).get(&key).filter(is_it).cloned();
        known.map(Cut::In).unwrap_or_else(|| match flat.cut(plane) {
            Cut::In(made) => Cut::In(self.keep(key, made)),
            other => other,
        })
    }

    fn keep(&self, key: u64, made: Arc<Flat>) -> Arc<Flat> {
        let mut shard = self.flats.shard(&key);
        let kept = shard.entry(key).or_insert_with(|| made.clone());
        if kept.has_name_of(&made) { kept.clone() } else { made }
    }

    /// Where hyperplanes that have a common point in a flat meet.
    pub fn meeting<'a>(&self, flat: &Arc<Flat>, planes: impl Iterator<Item = &'a Hyperplane>) -> Arc<Flat> {
        planes.fold(flat.clone(), |flat, plane| self.cut(&flat, plane).flat().unwrap_or(flat))
    }

    /// Where two hyperplanes of `parent` cross, if they do.
    pub fn crossing(&self, a: &Arc<Flat>, b: &Arc<Flat>, parent: &Flat) -> Option<Arc<Flat>> {
        // A hyperplane through one of them cuts the other where they cross, unless it holds both.
        let is_new = |plane: &&Hyperplane| !parent.is_named_by(plane);
        let (base, other) =
            if a.name().filter(is_new).count() < b.name().filter(is_new).count() { (b, a) } else { (a, b) };
        let mut cuts = other.name().filter(is_new).map(|plane| self.cut(base, plane));
        cuts.find(|cut| !matches!(cut, Cut::Everywhere))?.flat()
    }

    /// The node of faces that are in order, unless it is empty.
    pub fn node(&self, flat: &Arc<Flat>, colour: Tag, faces: Vec<Shape>) -> Option<Shape> {
        if colour == Tag::Outside && faces.is_empty() {
            return None;
        }
        let start = FxBuildHasher.hash_one((Arc::as_ptr(flat), colour));
        let key = faces.iter().fold(start, |hash, face| FxBuildHasher.hash_one((hash, face.address())));
        let mut shard = self.nodes.shard(&key);
        Some(match shard.get(&key) {
            Some(known) if Arc::ptr_eq(&known.flat, flat) && known.is_made_of(colour, &faces) => {
                known.clone()
            }
            _ => shard.entry(key).insert_entry(Node::new(flat.clone(), colour, faces)).get().clone(),
        })
    }

    /// The node of faces in any order. Those in one hyperplane are multiplied, which merges coplanar
    /// polyfaces and cancels repeated ones.
    pub fn assemble(&self, flat: &Arc<Flat>, colour: Tag, faces: Vec<Shape>) -> Option<Shape> {
        self.node(flat, colour, self.merged(flat, faces))
    }

    pub fn merged(&self, flat: &Flat, mut faces: Vec<Shape>) -> Vec<Shape> {
        let mut has_tie = false;
        faces.sort_by(|a, b| {
            let order = a.flat.compare_in(&b.flat, flat);
            has_tie |= order.is_eq();
            order
        });
        if !has_tie {
            return faces;
        }
        let runs = faces.chunk_by(|a, b| a.flat.compare_in(&b.flat, flat).is_eq());
        runs.filter_map(|run| self.product(run)).collect()
    }

    /// The product of tags at each point, for nodes in one flat. Of polysolids, that is their xor.
    pub fn product(&self, nodes: &[Shape]) -> Option<Shape> {
        let multiply = || {
            let faces = nodes.iter().flat_map(|node| node.faces.iter().cloned()).collect();
            self.assemble(&nodes.first()?.flat, nodes.iter().map(|node| node.colour).product(), faces)
        };
        match nodes {
            [only] => Some(only.clone()),
            [a, b] if Arc::ptr_eq(a, b) => None,
            [a, b] if a.dimension() > 1 => self.once(a, Step::Product(b.address()), b, multiply),
            _ => multiply(),
        }
    }

    /// A node under a homomorphism that keeps `o` and `i`, given as the image of each tag.
    pub fn image(&self, node: &Shape, images: [Tag; 4]) -> Option<Shape> {
        if node.is_plain {
            return Some(node.clone());
        }
        self.once(node, Step::Image(images), node, || {
            let faces = node.faces.iter().filter_map(|face| self.image(face, images)).collect();
            self.node(&node.flat, images[node.colour as usize], faces)
        })
    }
}
