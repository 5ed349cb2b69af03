//! Muller and Preparata's search (sections 4 and 5), in rationals.
//!
//! Where the shadows of two solids overlap and one solid is above the other, the vertical distance
//! between their near sides is a convex function. The solids meet if and only if it falls to zero.
//! The search starts at the best vertex of either side, and wanders among the crossings of their edges.

use polysect_predicates::{Sign, orient2d};
use polysect_spatial::mix;

use super::side::{Side, Spot, area};
use crate::body::Body;
use crate::field::{Exact, Field, advanced, dot, minus, times};
use crate::gap::{Cloud, walk};
use crate::{hull, intersection};

pub(super) enum Finding {
    /// Of both.
    Point([Exact; 3]),
    /// Of a plane with the first below it and the second above.
    Normal([Exact; 3]),
}

/// For solids whose vertices are floats.
pub(super) fn search(bodies: [&Body; 2]) -> Option<Finding> {
    // Steps 1 and 2: the shadows.
    let shadows = bodies.map(|body| {
        Body::polygon(&hull::corners(&Vec::from_iter(body.points.iter().map(|&[x, y, _]| [x, y]))))
    });
    let overlap = intersection::of(&shadows.each_ref());
    if overlap.points.is_empty() {
        return Some(Finding::Normal(walk::gap(&shadows.each_ref().map(Cloud::of_body)).0));
    }
    let [x, y, _] = overlap.exact_vertex(0);
    let spot = [x, y];

    // Step 3: what lies over one common spot.
    let sheets = bodies.map(|body| [Sign::Negative, Sign::Positive].map(|facing| Side::new(body, facing)));
    let position = |upper: usize| {
        let sides = NearSides([&sheets[1 - upper][1], &sheets[upper][0]]);
        let triangles = [sides.0[0].find(&spot)?, sides.0[1].find(&spot)?];
        Some((sides.position_at(spot.clone(), triangles), sides, upper))
    };
    let positions = [position(0)?, position(1)?];
    let Some((start, sides, upper)) = positions.iter().find(|(position, ..)| position.distance > Exact::ZERO)
    else {
        let bottom = positions.iter().map(|(position, ..)| &position.floor + &position.distance).max()?;
        let [x, y] = spot;
        return Some(Finding::Point([x, y, bottom]));
    };

    // Steps 4 to 7.
    let mut position = sides
        .best_vertex()
        .filter(|vertex| vertex.distance < start.distance)
        .unwrap_or_else(|| start.clone());
    while position.distance > Exact::ZERO {
        match sides.advance(&position) {
            Some(lower) => position = lower,
            None => {
                let [x, y] = sides.slope(&position);
                let upwards = [-x, -y, Exact::ONE];
                return Some(Finding::Normal(if *upper == 1 { upwards } else { upwards.map(|x| -x) }));
            }
        }
    }
    // The chords of both sides from the start to here cross, within both solids.
    let share = &start.distance / (&start.distance - &position.distance);
    let (from, to) = (start.on_floor(), position.on_floor());
    Some(Finding::Point(advanced(&from, &share, &minus(&to, &from))))
}

/// The top of the lower solid, and the bottom of the upper.
struct NearSides<'a>([&'a Side<'a>; 2]);

/// A spot in both shadows, with a triangle of each side over it.
#[derive(Clone)]
struct Position {
    spot: Spot,
    triangles: [u32; 2],
    /// The height of the lower side, and that of the upper above it.
    floor: Exact,
    distance: Exact,
}

impl Position {
    fn on_floor(&self) -> [Exact; 3] {
        [self.spot[0].clone(), self.spot[1].clone(), self.floor.clone()]
    }
}

impl NearSides<'_> {
    fn position_at(&self, spot: Spot, triangles: [u32; 2]) -> Position {
        let [floor, ceiling] = [0, 1].map(|side| self.0[side].height(triangles[side], &spot));
        Position { spot, triangles, distance: ceiling - &floor, floor }
    }

    /// The vertex of either side at which the distance is least. Floats choose it: any start leads
    /// to the answer, and a good one does so in a linear number of steps.
    fn best_vertex(&self) -> Option<Position> {
        let candidates = [0, 1].into_iter().flat_map(|side| {
            let (vertices, other): (Vec<_>, _) = (self.0[side].vertices().collect(), self.0[1 - side]);
            let found = other.find_all(&vertices.iter().map(|&([x, y, _], _)| [x, y]).collect::<Vec<_>>());
            vertices.into_iter().zip(found).filter_map(move |(([x, y, z], own), found)| {
                let rise = other.height(found?, &[x, y]) - z;
                Some(if side == 0 { (rise, [x, y], [own, found?]) } else { (-rise, [x, y], [found?, own]) })
            })
        });
        let (_, spot, triangles) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(self.position_at(spot.map(Exact::of), triangles))
    }

    /// The best corner of the crown, the cells of the overlay around a spot, if it is better than the spot.
    fn advance(&self, position: &Position) -> Option<Position> {
        let corners = self.crown(position).into_iter().flat_map(|pair| {
            let cell = clipped(self.0[0].spots(pair[0]).to_vec(), &self.0[1].spots(pair[1]));
            cell.into_iter().map(move |spot| self.position_at(spot, pair))
        });
        corners.min_by(|a, b| a.distance.cmp(&b.distance)).filter(|best| best.distance < position.distance)
    }

    fn crown(&self, position: &Position) -> Vec<[u32; 2]> {
        let stars = [0, 1].map(|side| self.0[side].star(position.triangles[side], &position.spot));
        let [(lower, Some(_)), (upper, Some(vertex))] = &stars else {
            return stars[0].0.iter().flat_map(|&a| stars[1].0.iter().map(move |&b| [a, b])).collect();
        };
        // Two fans about one point are merged by angle. The first turn finds the last triangle of each.
        let centre = self.0[1].shadow(*vertex);
        let mut spokes: Vec<_> = [lower, upper]
            .into_iter()
            .enumerate()
            .flat_map(|(side, star)| {
                let hub = stars[side].1.unwrap_or_default();
                star.iter().map(move |&triangle| (self.0[side].spokes(triangle, hub)[0], side, triangle))
            })
            .collect();
        spokes.sort_by(|a, b| {
            (a.0 > centre).cmp(&(b.0 > centre)).then_with(|| orient2d(centre, b.0, a.0).ordering())
        });
        let mut pair = position.triangles;
        let turns = spokes.iter().chain(&spokes).map(|&(_, side, triangle)| {
            pair[side] = triangle;
            pair
        });
        turns.skip(spokes.len()).collect()
    }

    /// At the least distance, the gradient of a plane that supports both sides. It lies in the
    /// intersection of two polygons; this is the point of that nearest to zero, by Seidel's method.
    fn slope(&self, position: &Position) -> Spot {
        let mut limits: Vec<(u64, Spot, Exact)> = Vec::new();
        for side in [0, 1] {
            let level = if side == 0 { position.floor.clone() } else { &position.floor + &position.distance };
            let (sign, star) =
                (Exact::of([-1.0, 1.0][side]), self.0[side].star(position.triangles[side], &position.spot).0);
            for [x, y, z] in star.into_iter().flat_map(|triangle| self.0[side].corners(triangle)) {
                let run = minus(&[x, y].map(Exact::of), &position.spot);
                limits.push((mix(limits.len() as u64), times(&run, &sign), (Exact::of(z) - &level) * &sign));
            }
        }
        limits.sort_by_key(|limit| limit.0);
        let mut slope = [Exact::ZERO, Exact::ZERO];
        for (count, (_, run, rise)) in limits.iter().enumerate() {
            if dot(run, &slope) > *rise {
                let along = [-&run[1], run[0].clone()];
                slope = times(run, &(rise / dot(run, run)));
                for (_, run, rise) in &limits[..count] {
                    let (excess, rate) = (dot(run, &slope) - rise, dot(run, &along));
                    if excess > Exact::ZERO && !rate.is_zero() {
                        slope = advanced(&slope, &(-excess / rate), &along);
                    }
                }
            }
        }
        slope
    }
}

/// The part of a convex polygon in a closed triangle.
fn clipped(mut polygon: Vec<Spot>, triangle: &[Spot; 3]) -> Vec<Spot> {
    for edge in 0..3 {
        let depths: Vec<_> =
            polygon.iter().map(|spot| area(&triangle[edge], &triangle[(edge + 1) % 3], spot)).collect();
        let mut kept = Vec::new();
        for (i, j) in (0..polygon.len()).map(|i| (i, (i + 1) % polygon.len())) {
            kept.extend((depths[i] >= Exact::ZERO).then(|| polygon[i].clone()));
            if &depths[i] * &depths[j] < Exact::ZERO {
                let share = &depths[i] / (&depths[i] - &depths[j]);
                kept.push(advanced(&polygon[i], &share, &minus(&polygon[j], &polygon[i])));
            }
        }
        polygon = kept;
    }
    polygon
}
