//! The largest cube inside half-spaces, as a linear program in its centre `x` and half side `t`:
//! maximise `t` subject to `n . x + |n| t <= d`, where `|n|` sums the absolute components.
//!
//! The half-spaces share an inside if `t > 0`, only touch if `t = 0`, and share nothing otherwise.
//! The dual simplex method runs on a sample of about √n of them, to which each pass over all adds
//! those that are violated (Clarkson).

use std::array::from_fn;

use polysect_predicates::{Estimate, HalfSpace};
use polysect_spatial::{concat, map_ranges, mix, tabulate};

use super::System;
use crate::body::sides_of;
use crate::field::{Exact, Field, advanced, dot, equation, nearest, size, times};

/// After this many pivots without progress, Bland's rule takes over, which cannot cycle.
const STALL: usize = 32;
/// Floats may cycle all the same, and give up after this many pivots.
const MOST_PIVOTS: usize = 256;

/// The constraints are the six sides of the common box, and then the system's half-spaces, in
/// coordinates that are scaled about `origin`.
pub(super) struct Program<'a> {
    system: &'a System<'a>,
    sides: [HalfSpace; 6],
    origin: [f64; 3],
    estimates: Vec<Estimate>,
}

/// The point where four constraints hold with equality, and which is best under those alone.
pub(super) struct Vertex<F> {
    pub basis: [usize; 4],
    at: [F; 4],
    /// The columns of the basis's inverse. The last entry of each is its constraint's multiplier.
    columns: [[F; 4]; 4],
    pivots: usize,
}

/// A field in which constraints can be written.
pub(super) trait Rows: Field + Sync {
    fn row(program: &Program, index: usize) -> ([Self; 4], Self);
}

impl Rows for f64 {
    fn row(program: &Program, index: usize) -> ([Self; 4], Self) {
        let Estimate { normal: [a, b, c], height, .. } = program.estimates[index];
        // A box without real bounds would swamp the other numbers.
        ([a, b, c, 1.0], height.min(1e6))
    }
}

impl Rows for Exact {
    fn row(program: &Program, index: usize) -> ([Self; 4], Self) {
        let (normal, offset) = equation(&program.half_space(index));
        let height = (offset - dot(&normal, &program.origin.map(Self::of))) * Self::of(program.system.scale);
        let weight = size(&normal);
        let [a, b, c] = normal;
        ([a, b, c, weight], height)
    }
}

impl<'a> Program<'a> {
    pub fn new(system: &'a System<'a>, origin: [f64; 3]) -> Self {
        let mut program = Self { system, sides: sides_of(&system.extent), origin, estimates: Vec::new() };
        program.estimates =
            tabulate(6 + system.len(), |index| program.half_space(index).estimate(origin, system.scale));
        program
    }

    pub fn half_space(&self, index: usize) -> HalfSpace {
        index.checked_sub(6).map_or_else(|| self.sides[index], |index| self.system.get(index))
    }

    /// The optimum. The `likely` constraints are tried first.
    pub fn solve<F: Rows>(&self, likely: &[usize]) -> Vertex<F> {
        let (count, mut vertex) = (self.estimates.len(), self.start());
        let mut active = likely.to_vec();
        let mut added: Vec<usize> =
            (0..4 * count.isqrt() as u64).map(|draw| mix(draw + 1) as usize % count).collect();
        loop {
            active.sort_unstable();
            active.dedup();
            self.optimise(&mut vertex, &active);
            if added.is_empty() {
                let rough = nearest(&vertex.at);
                added = concat(map_ranges(count, 1 << 14, |range| {
                    range.filter(|&index| self.excess(&vertex, &rough, index).is_some()).collect()
                }));
            }
            if added.is_empty() || vertex.has_given_up() {
                return vertex;
            }
            active.append(&mut added);
        }
    }

    /// The optimum between two opposite sides of the box, against two others.
    fn start<F: Rows>(&self) -> Vertex<F> {
        let basis = [0, 3, 1, 2];
        let columns =
            [[0.5, -0.5, -0.5, 0.5], [-0.5, -0.5, -0.5, 0.5], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]]
                .map(|column| column.map(F::of));
        let at = (0..4).fold([F::ZERO; 4], |sum, k| advanced(&sum, &F::row(self, basis[k]).1, &columns[k]));
        Vertex { basis, at, columns, pivots: 0 }
    }

    /// Roughly by how much a constraint is violated, if it is.
    #[inline]
    fn excess<F: Rows>(&self, vertex: &Vertex<F>, rough: &[f64; 4], index: usize) -> Option<f64> {
        let Estimate { normal: [a, b, c], height, error, .. } = self.estimates[index];
        let height = height.min(f64::MAX);
        let (excess, bound) =
            (dot(&[a, b, c, 1.0], rough) - height, 2.0 * error * (1.0 + size(rough) + height.abs()));
        if vertex.basis.contains(&index) {
            None
        } else if excess.abs() > bound || !F::IS_EXACT {
            (excess > bound).then_some(excess)
        } else {
            let (row, height) = F::row(self, index);
            (dot(&row, &vertex.at) > height).then_some(0.0)
        }
    }

    fn optimise<F: Rows>(&self, vertex: &mut Vertex<F>, active: &[usize]) {
        let mut stalled = 0;
        while !vertex.has_given_up() {
            let rough = nearest(&vertex.at);
            let mut violated =
                active.iter().filter_map(|&index| Some((index, self.excess(vertex, &rough, index)?)));
            let chosen =
                if stalled < STALL { violated.max_by(|a, b| a.1.total_cmp(&b.1)) } else { violated.next() };
            let Some((index, _)) = chosen else { return };
            let before = vertex.depth();
            vertex.pivot(index, F::row(self, index));
            stalled = if vertex.depth() < before { 0 } else { stalled + 1 };
        }
    }
}

impl<F: Field> Vertex<F> {
    pub fn point(&self) -> [F; 3] {
        from_fn(|axis| self.at[axis].clone())
    }

    pub fn depth(&self) -> F {
        self.at[3].clone()
    }

    /// A constraint that holds with equality at every optimum.
    pub fn binding(&self) -> usize {
        self.basis[self.columns.iter().position(|column| column[3] > F::ZERO).unwrap_or(0)]
    }

    fn has_given_up(&self) -> bool {
        !F::IS_EXACT && self.pivots > MOST_PIVOTS
    }

    /// Takes in a violated constraint, for the one whose multiplier would first fall below zero.
    fn pivot(&mut self, index: usize, (row, height): ([F; 4], F)) {
        self.pivots += 1;
        let shares = self.columns.each_ref().map(|column| dot(&row, column));
        let least = F::of(if F::IS_EXACT { 0.0 } else { 1e-11 });
        let ratios = (0..4)
            .filter(|&k| shares[k] > least)
            .map(|k| (self.columns[k][3].clone() / &shares[k], self.basis[k], k));
        let Some((.., leaving)) = ratios.reduce(|best, other| if other < best { other } else { best }) else {
            return;
        };
        let column = times(&self.columns[leaving], &(F::of(1.0) / &shares[leaving]));
        self.at = advanced(&self.at, &(height - &dot(&row, &self.at)), &column);
        for k in (0..4).filter(|&k| k != leaving) {
            self.columns[k] = advanced(&self.columns[k], &-shares[k].clone(), &column);
        }
        (self.basis[leaving], self.columns[leaving]) = (index, column);
    }
}
