//! Runs other programs.

use std::error::Error;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub(crate) type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub(crate) fn in_root(path: &str) -> PathBuf {
    Path::new(ROOT).join(path)
}

/// Where cargo puts what it builds.
pub(crate) fn built(path: &str) -> PathBuf {
    in_root("").join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into())).join(path)
}

/// To be run in the root, with the project's Python environment.
pub(crate) fn command(program: impl AsRef<OsStr>, words: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(ROOT).env("VIRTUAL_ENV", in_root("target/python")).env_remove("CONDA_PREFIX");
    command.args(words.split_whitespace());
    command
}

pub(crate) fn finish(command: &mut Command) -> Outcome {
    let name = command.get_program().display().to_string();
    if command.status().map_err(|error| format!("cannot run {name}: {error}"))?.success() {
        return Ok(());
    }
    let words = Vec::from_iter(command.get_args().map(OsStr::to_string_lossy));
    Err(format!("`{name} {}` failed", words.join(" ")).into())
}

/// What it prints, if it runs and succeeds.
pub(crate) fn output(command: &mut Command) -> Option<String> {
    let done = command.stderr(Stdio::null()).output().ok().filter(|done| done.status.success())?;
    Some(String::from_utf8_lossy(&done.stdout).trim().to_owned())
}

pub(crate) fn run(program: impl AsRef<OsStr>, words: &str, more: &[String]) -> Outcome {
    finish(command(program, words).args(more))
}

pub(crate) fn cargo(words: &str, more: &[String]) -> Outcome {
    run(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()), words, more)
}

/// Builds every library and program with the features that the tests use. Asking for one package
/// would give its dependencies other features, and so compile all of them again.
pub(crate) fn build_as_tested() -> Outcome {
    cargo("build --workspace --lib --bins --test all", &[])
}

/// A new, empty folder outside the checkout, which is removed afterwards.
pub(crate) fn in_scratch_folder(name: &str, work: impl FnOnce(&Path) -> Outcome) -> Outcome {
    let folder = std::env::temp_dir().join(format!("polysect-{name}-{}", std::process::id()));
    std::fs::create_dir(&folder)?;
    let outcome = work(&folder);
    std::fs::remove_dir_all(&folder)?;
    outcome
}
