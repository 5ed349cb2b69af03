//! Races polysect against other libraries, each run in a process of its own, and writes the report.
#![allow(clippy::print_stdout, reason = "reports are this program's job")]

mod contestants;
mod python;
mod report;
mod small;

use std::error::Error;
use std::process::Command;

use polysect_benches::{Operands, WORKLOADS, Workload};

// As in the `polysect` program. Every contestant that is written in Rust gets it.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The smaller size, from which growth is measured.
const TENTH: f64 = 0.1;

/// One workload's figures.
struct Row {
    name: &'static str,
    dimension: usize,
    /// Vertices (2D) or triangles (3D) in and out.
    size: f64,
    seconds: f64,
    /// Each peer's seconds, or `None` if it failed or its measure differs from polysect's.
    peers: Vec<(&'static str, Option<f64>)>,
    one_thread: f64,
    /// Peak bytes, where the system tells them.
    memory: f64,
    /// The size, seconds and peak bytes of the run at a tenth.
    tenth: [f64; 3],
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [job, name, size] = &arguments[..] {
        let workload = WORKLOADS.iter().find(|workload| workload.name == name).ok_or("no such workload")?;
        let [first, second] = as_child(job, workload, size.parse()?).ok_or("the contestant failed")?;
        println!("{first} {second}");
        return Ok(());
    }
    // A whole dimension is written into the page. Anything else picks workloads by name, and only prints them.
    let filter = arguments.first().map_or("", String::as_str);
    let is_wanted = |workload: &&Workload| match filter {
        "2D" | "3D" => matches!((workload.operands)(TENTH), Operands::Regions(_)) == (filter == "2D"),
        _ => workload.name.contains(filter),
    };
    let mut rows = Vec::new();
    for workload in WORKLOADS.iter().filter(is_wanted) {
        rows.push(race(workload).ok_or_else(|| format!("polysect failed on {}", workload.name))?);
        println!("{}", report::line(&rows[rows.len() - 1]));
    }
    if matches!(filter, "" | "2D" | "small") {
        let table = small::table();
        println!("{table}");
        report::replace("small race", |_| table)?;
    }
    if matches!(filter, "" | "2D" | "3D") { report::write(&rows) } else { Ok(()) }
}

fn race(workload: &Workload) -> Option<Row> {
    let child = |job: &str, size: f64, threads: &str| {
        let mut command = Command::new(std::env::current_exe().ok()?);
        let output = command
            .args([job, workload.name, &size.to_string()])
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .ok()?;
        let numbers: Vec<f64> = String::from_utf8(output.stdout)
            .ok()?
            .split_whitespace()
            .filter_map(|word| word.parse().ok())
            .collect();
        <[f64; 2]>::try_from(numbers).ok()
    };
    let (small, [seconds, measure]) = ((workload.operands)(TENTH), child("polysect", 1.0, "0")?);
    let agreeing = |peer: &str| {
        child(peer, 1.0, "0")
            .filter(|[_, theirs]| (theirs - measure).abs() <= 1e-5 * measure)
            .map(|[seconds, _]| seconds)
    };
    let peers = contestants::peers(&small).iter().map(|&peer| (peer, agreeing(peer))).collect();
    let ([size, memory], [tenth_size, tenth_memory]) =
        (child("memory", 1.0, "0")?, child("memory", TENTH, "0")?);
    Some(Row {
        name: workload.name,
        dimension: if matches!(small, Operands::Regions(_)) { 2 } else { 3 },
        size,
        seconds,
        peers,
        one_thread: child("polysect", 1.0, "1")?[0],
        memory,
        tenth: [tenth_size, child("polysect", TENTH, "0")?[0], tenth_memory],
    })
}

/// A contestant's seconds and measure; or, for the job `memory`, polysect's size and peak bytes.
fn as_child(job: &str, workload: &Workload, size: f64) -> Option<[f64; 2]> {
    let idle = peak_bytes();
    let operands = (workload.operands)(size);
    if job != "memory" {
        return contestants::time(job, workload, &operands).map(Into::into);
    }
    let read: usize = match &operands {
        Operands::Regions(regions) => regions.iter().map(|region| region.coordinates().len()).sum(),
        Operands::Model(parts) => parts.iter().flatten().map(|mesh| mesh.face_count()).sum(),
        Operands::Meshes(meshes) | Operands::Chain(meshes) => {
            meshes.iter().map(|mesh| mesh.face_count()).sum()
        }
    };
    Some([(read + workload.run(&operands).ok()?.1) as f64, peak_bytes() - idle])
}

/// NaN except on Linux.
fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<f64>().ok());
    1024.0 * kibibytes.unwrap_or(f64::NAN)
}
