//! Builds and tests the Python package, in the environment `target/python`.

use std::path::PathBuf;

use crate::commands::{Outcome, build_as_tested, built, command, finish, in_root, run};

const SOURCE: &str = "crates/polysect-py/python";

/// The interpreter of an environment under `target`, with the packages that a file lists.
pub(crate) fn environment(name: &str, requirements: &str) -> Outcome<PathBuf> {
    let (system, folder) = if cfg!(windows) { ("python", "Scripts") } else { ("python3", "bin") };
    let scripts = in_root("target").join(name).join(folder);
    if !scripts.join("pip").with_extension(std::env::consts::EXE_EXTENSION).exists() {
        run(system, &format!("-m venv target/{name}"), &[])?;
    }
    let python = scripts.join("python");
    run(
        &python,
        &format!("-m pip install --quiet --disable-pip-version-check --requirement {requirements}"),
        &[],
    )?;
    Ok(python)
}

/// The one with all that the tests need.
fn interpreter() -> Outcome<PathBuf> {
    environment("python", ".ci/requirements.txt")
}

pub(crate) fn develop(more: &[String]) -> Outcome {
    run(interpreter()?, "-m maturin develop", more)
}

pub(crate) fn test() -> Outcome {
    // Only on Linux is the library a Python module as cargo links it.
    if cfg!(target_os = "linux") {
        build_as_tested()?;
        let module = in_root(SOURCE).join("polysect/_native.abi3.so");
        let draft = module.with_extension("new.so");
        std::fs::copy(built("debug/lib_native.so"), &draft)?;
        std::fs::rename(draft, module)?;
    } else {
        develop(&[])?;
    }
    finish(command(interpreter()?, "-m pytest").env("PYTHONPATH", in_root(SOURCE)))
}
