//! Carries the winding numbers along the rings and over crossings, to learn which arcs bound a result.
//!
//! The walk is a depth-first search over whole rings, whose every task leaves the tally as it found
//! it. Now and then a branch goes to another thread, with a copy of the tally. Each ring and junction
//! belongs to the walk that claims it first, and all would give it the same headings.

use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};

use polysect_spatial::{NONE, join};
use polysect_topology::tally::{Rule, Step, Tally};

use crate::graph::{Graph, Node};
use crate::nesting::{Component, Entry, Nesting};

/// The walk is shared out in about this many parts, each of at least so many arcs.
const SHARES: usize = 48;
const LEAST_SHARE: usize = 1 << 11;

/// How an arc must be followed to have the result on its left. The two bits say whether the result
/// is on its left, and on its right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heading(u8);

impl Heading {
    /// Also of an arc that another of its bundle stands for.
    const NEITHER: Self = Self(0);
    pub const FORWARD: Self = Self(1);
    /// Not yet known, of an arc with components beside it.
    const HOST: Self = Self(4);

    #[inline(always)]
    fn between(left: bool, right: bool) -> Self {
        Self(u8::from(left) | u8::from(right) << 1)
    }

    #[inline(always)]
    pub fn is_boundary(self) -> bool {
        matches!(self.0, 1 | 2)
    }
}

/// Each task says where the tally stands when it starts.
enum Task {
    Take(Step),
    /// Left of an arc that leaves a junction, and of its bundle.
    Follow {
        arc: u32,
        heading: Heading,
    },
    /// Left of an arc that leaves a crossing: follow the other ring.
    Branch {
        arc: u32,
    },
    /// Left of `arc`: go on, as far as a junction or round to `first`.
    Advance {
        arc: u32,
        first: u32,
    },
    /// Left of `arc`: go back to `first`.
    Retreat {
        arc: u32,
        first: u32,
    },
    /// Clockwise of the bundle that starts at `spoke`: turn counter-clockwise until `last` is next.
    Turn {
        spoke: u32,
        last: u32,
    },
    /// Outside the component.
    Enter(Entry),
}

/// Aligned so that two walks share no cache line.
#[repr(align(128))]
struct Walk<'a> {
    graph: &'a Graph,
    components: &'a [Component],
    headings: &'a [AtomicU8],
    /// For each ring, and then for each junction.
    claims: &'a [AtomicBool],
    tally: Tally,
    tasks: Vec<Task>,
    /// How many arcs are claimed before a branch is given away.
    share: usize,
    claimed: usize,
}

pub(crate) fn headings(graph: &Graph, nesting: &Nesting, rule: Rule) -> Vec<Heading> {
    let headings: Vec<_> = graph.stops.iter().map(|_| AtomicU8::new(Heading::NEITHER.0)).collect();
    let claims: Vec<_> =
        (0..graph.rings.list.len() + graph.junctions.len()).map(|_| AtomicBool::new(false)).collect();
    let mut tasks = Vec::with_capacity(16);
    for component in &nesting.components {
        match component.host {
            NONE => tasks.push(Task::Enter(component.entry)),
            host => headings[host as usize].store(Heading::HOST.0, Relaxed),
        }
    }
    Walk {
        graph,
        components: &nesting.components,
        headings: &headings,
        claims: &claims,
        tally: graph.rings.tally(rule),
        tasks,
        // A copy of the tally costs time and memory for each layer.
        share: (graph.stops.len() / SHARES).max(LEAST_SHARE).max(graph.rings.layer_operands.len()),
        claimed: 0,
    }
    .run();
    headings.into_iter().map(|heading| Heading(heading.into_inner())).collect()
}

impl Walk<'_> {
    fn run(mut self) {
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Follow { .. } | Task::Branch { .. } | Task::Enter(_) if self.claimed > self.share => {
                    self.claimed = 0;
                    self.tally = self.tally.for_a_thread();
                    let mut branch =
                        Self { tally: self.tally.for_a_thread(), tasks: Vec::with_capacity(64), ..self };
                    branch.tasks.push(task);
                    join(true, || branch.run(), || self.run());
                    return;
                }
                Task::Take(step) => self.tally.take(step),
                Task::Follow { arc, heading } => self.follow(arc, heading),
                Task::Branch { arc } => self.branch(arc),
                Task::Advance { arc, first } => self.advance(arc, first),
                Task::Retreat { arc, first } => self.retreat(arc, first),
                Task::Turn { spoke, last } => self.turn(spoke as usize, last),
                Task::Enter(Entry::Junction(spoke)) => self.reach_junction(spoke as usize),
                Task::Enter(Entry::Arc { arc, on_left }) => {
                    self.claim_ring(self.graph.stop(arc).ring());
                    if !on_left {
                        self.detour(self.graph.step_over(arc));
                    }
                    self.advance(arc, arc);
                }
            }
        }
    }

    /// Two walks may both win a claim. Then they only do the same work.
    #[inline(always)]
    fn claim(&self, index: usize) -> bool {
        let is_free = !self.claims[index].load(Relaxed);
        if is_free {
            self.claims[index].store(true, Relaxed);
        }
        is_free
    }

    #[inline(always)]
    fn claim_ring(&mut self, ring: u32) -> bool {
        let is_free = self.claim(ring as usize);
        if is_free {
            self.claimed += self.graph.stops_of(ring).len();
        }
        is_free
    }

    /// Sets an arc's heading, and tells whether components beside it are still to be entered.
    #[inline(always)]
    fn pass(&self, arc: u32, heading: Heading) -> bool {
        let slot = &self.headings[arc as usize];
        let is_host = slot.load(Relaxed) == Heading::HOST.0;
        slot.store(heading.0, Relaxed);
        is_host
    }

    /// Takes a step for as long as the tasks that are pushed next last.
    fn detour(&mut self, step: Step) {
        self.tally.take(step);
        self.tasks.push(Task::Take(step.reversed()));
    }

    fn branch(&mut self, arc: u32) {
        if let Node::Crossing { ring, rightward } = self.graph.node(arc) {
            self.detour(if rightward {
                self.graph.step_over(arc).reversed()
            } else {
                self.graph.step_into(ring)
            });
            let mate = self.graph.mate(arc);
            self.advance(mate, mate);
        }
    }

    fn follow(&mut self, arc: u32, heading: Heading) {
        self.claim_ring(self.graph.stop(arc).ring());
        if self.pass(arc, heading) {
            self.tasks.push(Task::Advance { arc, first: arc });
            return self.enter_guests(arc);
        }
        self.advance(arc, arc);
    }

    fn advance(&mut self, mut arc: u32, first: u32) {
        let (graph, own) = (self.graph, self.graph.stop(arc).ring());
        let (stops, outwards) = (graph.stops_of(own), graph.step_into(own).reversed());
        loop {
            let next = if arc + 1 == stops.end { stops.start } else { arc + 1 };
            let branches = match graph.node(next) {
                Node::Junction { arriving, .. } => {
                    self.tasks.extend((arc != first).then_some(Task::Retreat { arc, first }));
                    return self.reach_junction(arriving as usize);
                }
                Node::Crossing { ring, rightward } => {
                    self.tally.take(graph.step_into(ring).reversed_if(!rightward));
                    self.claim_ring(ring)
                }
                Node::Nothing => false,
            };
            arc = next;
            let heading = Heading::between(self.tally.accepts(), self.tally.accepts_after(outwards));
            let is_host = self.pass(arc, heading);
            if branches | is_host | (arc == first) {
                self.tasks.extend((arc != first).then_some(Task::Advance { arc, first }));
                self.tasks.extend(branches.then_some(Task::Branch { arc }));
                if is_host {
                    self.enter_guests(arc);
                }
                return;
            }
        }
    }

    fn retreat(&mut self, mut arc: u32, first: u32) {
        while arc != first {
            if let Node::Crossing { ring, rightward } = self.graph.node(arc) {
                self.tally.take(self.graph.step_into(ring).reversed_if(rightward));
            }
            arc = self.graph.before(arc);
        }
    }

    fn enter_guests(&mut self, host: u32) {
        let graph = self.graph;
        let from = self.components.partition_point(|component| component.host < host);
        let guests = self.components[from..].iter().take_while(|component| component.host == host);
        let enter = |left: bool| {
            guests
                .clone()
                .filter(move |guest| guest.on_left_of_host == left)
                .map(|guest| Task::Enter(guest.entry))
        };
        self.tasks.extend(enter(true));
        match graph.node(host) {
            Node::Junction { leaving, .. } => graph
                .bundle(leaving as usize)
                .for_each(|spoke| self.detour(spoke_step(graph, spoke).reversed())),
            _ => self.detour(graph.step_over(host).reversed()),
        }
        self.tasks.extend(enter(false));
    }

    /// The tally is clockwise of the spoke's bundle.
    fn reach_junction(&mut self, spoke: usize) {
        if self.claim(self.graph.rings.list.len() + self.graph.spoke(spoke).junction as usize) {
            let first = self.graph.bundle(spoke).start as u32;
            self.tasks.push(Task::Turn { spoke: first, last: first });
        }
    }

    fn turn(&mut self, spoke: usize, last: u32) {
        let graph = self.graph;
        let (bundle, around) = (graph.bundle(spoke), graph.spokes_around(spoke));
        let right = self.tally.accepts();
        bundle.clone().for_each(|spoke| self.tally.take(spoke_step(graph, spoke)));
        let heading = Heading::between(self.tally.accepts(), right);
        let next = if bundle.end == around.end { around.start } else { bundle.end } as u32;
        if next != last {
            self.tasks.push(Task::Turn { spoke: next, last });
        }
        for spoke in graph.junctions.items[bundle].iter().filter(|spoke| spoke.leaves) {
            self.tasks.push(Task::Follow {
                arc: spoke.arc,
                heading: if spoke.leads { heading } else { Heading::NEITHER },
            });
        }
    }
}

/// The step of passing a spoke counter-clockwise.
#[inline]
fn spoke_step(graph: &Graph, spoke: usize) -> Step {
    let spoke = graph.spoke(spoke);
    graph.step_over(spoke.arc).reversed_if(!spoke.leaves)
}
