//! Carries the winding numbers along the rings and over crossings, to learn which arcs bound a result.
//!
//! One tally serves the whole walk. It is a depth-first search whose every task leaves the tally as
//! it found it, and it follows a ring as far as it can before it branches, which reads memory in order.

use polysect_topology::engine::{NONE, Rule, Step, Tally};

use crate::graph::{Graph, Node};
use crate::nesting::{Component, Entry, Nesting};

/// How an arc must be followed to have the result on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Unseen,
    /// The result is on both sides or on neither, or another arc of the bundle stands for this one.
    Neither,
    Forward,
    Backward,
}

impl Heading {
    #[inline(always)]
    fn between(left: bool, right: bool) -> Self {
        [Self::Neither, Self::Forward, Self::Backward, Self::Neither]
            [usize::from(left) | usize::from(right) << 1]
    }

    #[inline(always)]
    pub fn is_boundary(self) -> bool {
        matches!(self, Self::Forward | Self::Backward)
    }
}

/// Each task says where the tally stands when it starts.
enum Task {
    Take(Step),
    /// Left of the arc, and of its bundle.
    Follow {
        arc: u32,
        heading: Heading,
    },
    /// Left of `arc`: go back to `first`, and branch off on the way.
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

struct Walk<'a> {
    graph: &'a Graph,
    components: &'a [Component],
    tally: Tally,
    headings: Vec<Heading>,
    /// For each arc, whether components beside it are still to be entered.
    hosts: Vec<bool>,
    turned: Vec<bool>,
    tasks: Vec<Task>,
}

pub(crate) fn headings(graph: &Graph, nesting: &Nesting, rule: Rule) -> Vec<Heading> {
    let mut walk = Walk {
        graph,
        components: &nesting.components,
        tally: graph.rings.tally(rule),
        headings: vec![Heading::Unseen; graph.stops.len()],
        hosts: vec![false; graph.stops.len()],
        turned: vec![false; graph.junctions.len()],
        tasks: Vec::with_capacity(16),
    };
    for component in &nesting.components {
        match component.host {
            NONE => walk.tasks.push(Task::Enter(component.entry)),
            host => walk.hosts[host as usize] = true,
        }
    }
    while let Some(task) = walk.tasks.pop() {
        match task {
            Task::Take(step) => walk.tally.take(step),
            Task::Follow { arc, heading } => walk.follow(arc, heading),
            Task::Retreat { arc, first } => walk.retreat(arc, first),
            Task::Turn { spoke, last } => walk.turn(spoke as usize, last),
            Task::Enter(Entry::Junction(spoke)) => walk.reach_junction(spoke as usize),
            Task::Enter(Entry::Arc { arc, on_left }) => {
                walk.branch(arc, (!on_left).then(|| graph.step_over(arc)))
            }
        }
    }
    walk.headings
}

impl Walk<'_> {
    /// The heading of an arc in no bundle, from its left.
    #[inline(always)]
    fn heading(&mut self, arc: u32) -> Heading {
        let right = self.tally.accepts_after(self.graph.step_over(arc).reversed());
        Heading::between(self.tally.accepts(), right)
    }

    /// Takes a step for as long as the tasks that are pushed next last.
    fn detour(&mut self, step: Step) {
        self.tally.take(step);
        self.tasks.push(Task::Take(step.reversed()));
    }

    /// Follows an arc whose left is at most one step away.
    fn branch(&mut self, arc: u32, step: Option<Step>) {
        if let Some(step) = step {
            self.detour(step);
        }
        let heading = self.heading(arc);
        self.follow(arc, heading);
    }

    fn follow(&mut self, first: u32, heading: Heading) {
        if self.headings[first as usize] != Heading::Unseen {
            return;
        }
        self.headings[first as usize] = heading;
        let mut arc = first;
        loop {
            let next = self.graph.after(arc);
            match self.graph.nodes[next as usize] {
                Node::Junction { arriving, .. } => {
                    self.tasks.push(Task::Retreat { arc, first });
                    return self.reach_junction(arriving as usize);
                }
                _ if self.headings[next as usize] != Heading::Unseen => {
                    return self.tasks.push(Task::Retreat { arc, first });
                }
                Node::Crossing { step, .. } => self.tally.take(step),
                Node::Nothing => {}
            }
            arc = next;
            self.headings[arc as usize] = self.heading(arc);
        }
    }

    fn retreat(&mut self, mut arc: u32, first: u32) {
        loop {
            if std::mem::take(&mut self.hosts[arc as usize]) {
                self.tasks.push(Task::Retreat { arc, first });
                return self.enter_guests(arc);
            }
            if let Node::Crossing { mate, step } = self.graph.nodes[arc as usize] {
                if self.headings[mate as usize] == Heading::Unseen {
                    self.tasks.push(Task::Retreat { arc, first });
                    // The mate leaves to this arc's right, or else to its left.
                    let across = if step.is_inwards() { self.graph.step_over(arc) } else { step };
                    return self.branch(mate, Some(across.reversed()));
                }
                if arc != first {
                    self.tally.take(step.reversed());
                }
            }
            if arc == first {
                return;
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
        match graph.nodes[host as usize] {
            Node::Junction { leaving, .. } => graph
                .bundle(leaving as usize)
                .for_each(|spoke| self.detour(spoke_step(graph, spoke).reversed())),
            _ => self.detour(graph.step_over(host).reversed()),
        }
        self.tasks.extend(enter(false));
    }

    /// The tally is clockwise of the spoke's bundle.
    fn reach_junction(&mut self, spoke: usize) {
        if !std::mem::replace(&mut self.turned[self.graph.spoke(spoke).junction as usize], true) {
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
                heading: if spoke.leads { heading } else { Heading::Neither },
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
