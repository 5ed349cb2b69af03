//! The peers' own shapes at small sizes. All contestants take turns in one process, so that they share its noise.

use std::hint::black_box;
use std::time::Instant;

use polysect::{FillRule, planar};
use polysect_benches::SMALL_WORKLOADS;

use crate::contestants::{clipper, ioverlay, rings_of};

const VERTICES: [f64; 3] = [20.0, 200.0, 2000.0];
const TURNS: usize = 15;
/// The seconds for which a call is repeated in one turn.
const TURN: f64 = 2e-3;

/// The table of leads, with their mean and the worst.
pub fn table() -> String {
    let mut text = "| Workload | 20 vertices | 200 | 2,000 |\n|---|--:|--:|--:|\n".to_owned();
    let (mut leads, options) = (Vec::new(), planar::Options::default().with_fill(FillRule::NonZero));
    for &(name, operation, make) in SMALL_WORKLOADS {
        text += &format!("| {name} |");
        for regions in VERTICES.map(make) {
            let [a, b] = rings_of(&regions);
            let [ours, first, second] = best_times([
                &|| drop(black_box(planar::boolean(operation, &regions, &options))),
                &|| drop(black_box(ioverlay(operation, &a, &b))),
                &|| drop(black_box(clipper(operation, &a, &b))),
            ]);
            leads.push(first.min(second) / ours);
            text += &format!(" {:.1}x |", first.min(second) / ours);
        }
        text.push('\n');
    }
    let mean = (leads.iter().map(|lead| lead.ln()).sum::<f64>() / leads.len() as f64).exp();
    let worst = leads.into_iter().fold(f64::INFINITY, f64::min);
    text + &format!("\nThe geometric mean is {mean:.1}x, and the worst {worst:.1}x.\n")
}

fn best_times<const N: usize>(calls: [&dyn Fn(); N]) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for turn in 0..TURNS {
        let least = best.into_iter().fold(f64::INFINITY, f64::min);
        // Whoever is far behind after two turns will not be the fastest peer.
        for (call, best) in calls.iter().zip(&mut best).filter(|entry| turn < 2 || *entry.1 < 10.0 * least) {
            let (repeats, start) = (((TURN / *best) as u32).max(1), Instant::now());
            (0..repeats).for_each(|_| call());
            *best = best.min(start.elapsed().as_secs_f64() / f64::from(repeats));
        }
    }
    best
}
