//! The 3D peers, which are Python packages.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use polysect::Mesh;
use polysect_benches::{Operands, Workload};

/// `cargo xtask race` installs them there.
const ENVIRONMENT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../target/peers");
const SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/solid_peers.py");
/// A peer that takes longer has failed.
const PATIENCE: Duration = Duration::from_secs(20);

/// The seconds that a peer takes, and its result's volume.
pub fn time(peer: &str, workload: &Workload, operands: &Operands) -> Option<(f64, f64)> {
    let (kind, parts) = match operands {
        Operands::Meshes(meshes) => {
            (format!("{:?}", workload.operation).to_lowercase(), std::slice::from_ref(meshes))
        }
        Operands::Chain(meshes) => ("chain".to_owned(), std::slice::from_ref(meshes)),
        Operands::Model(parts) => ("model".to_owned(), parts.as_slice()),
        Operands::Regions(_) => return None,
    };
    let job = tempfile::NamedTempFile::new().ok()?;
    write_job(job.path(), parts).ok()?;
    let mut command = Command::new(
        Path::new(ENVIRONMENT).join(if cfg!(windows) { "Scripts" } else { "bin" }).join("python"),
    );
    let mut child =
        command.args([SCRIPT, peer, &kind]).arg(job.path()).stdout(Stdio::piped()).spawn().ok()?;
    let start = Instant::now();
    while child.try_wait().ok()?.is_none() && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(50));
    }
    child.kill().ok()?;
    let text = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let (seconds, volume) = text.trim().split_once(' ')?;
    seconds.parse().ok().zip(volume.parse().ok())
}

fn write_job(path: &Path, parts: &[Vec<Mesh>]) -> std::io::Result<()> {
    let mut file = BufWriter::new(std::fs::File::create(path)?);
    for (part, meshes) in (0u32..).zip(parts) {
        for mesh in meshes {
            let counts = [part, mesh.coordinates().len() as u32, mesh.face_count() as u32];
            counts.iter().try_for_each(|count| file.write_all(&count.to_le_bytes()))?;
            mesh.coordinates().as_flattened().iter().try_for_each(|x| file.write_all(&x.to_le_bytes()))?;
            mesh.indices().iter().try_for_each(|index| file.write_all(&index.to_le_bytes()))?;
        }
    }
    file.flush()
}
