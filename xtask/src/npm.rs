//! Builds the npm package and the playground, and tests them as a user gets them.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::commands::{Outcome, build_as_tested, built, command, finish, in_root, in_scratch_folder, output};

const CRATE: &str = "crates/polysect-js";
const TARGET: &str = "wasm32-unknown-unknown";
/// The compiled package and page. Any static server can serve this folder.
const SITE: &str = "target/npm/site";
/// A stripped module no longer says which features it uses.
const WASM_FEATURES: &str = "--enable-simd --enable-bulk-memory --enable-nontrapping-float-to-int";
/// Where a compiler for the target is put, if rustup has none.
const TOOLCHAIN: &str = "target/rust-wasm";
const CONDA_PACKAGES: &str = "rust=1.96.0 rust-std-wasm32-unknown-unknown=1.96.0";

/// A cargo that can build for the target.
fn cargo_for_target() -> Outcome<Command> {
    let has_target = || {
        let folder = output(&mut command("rustc", &format!("--print target-libdir --target {TARGET}")));
        folder.is_some_and(|folder| PathBuf::from(folder).exists())
    };
    let own = in_root(TOOLCHAIN).join("bin");
    if !own.exists() {
        if has_target()
            || (output(&mut command("rustup", &format!("target add {TARGET}"))).is_some() && has_target())
        {
            return Ok(command("cargo", ""));
        }
        let mut install = command(
            "micromamba",
            &format!("create --quiet --yes --channel conda-forge {CONDA_PACKAGES} --prefix"),
        );
        finish(install.arg(in_root(TOOLCHAIN))).map_err(|error| {
            format!("{error}\n  this needs `rustup target add {TARGET}` to work, or else micromamba")
        })?;
    }
    let mut cargo = command(own.join("cargo"), "");
    cargo.env("RUSTC", own.join("rustc"));
    Ok(cargo)
}

fn node(program: &str, words: &str) -> Command {
    let mut command = command(program, words);
    command.current_dir(in_root(CRATE));
    command
}

/// Gives the path of the module.
fn compile(name: &str, features: &str, profile: &str) -> Outcome<PathBuf> {
    let mut cargo = cargo_for_target()?;
    cargo.args(["build", "--locked", "--package", "polysect-js", "--target", TARGET, "--profile", profile]);
    finish(cargo.args(["--features", features, "--target-dir"]).arg(built("wasm")))?;
    let (raw, module) =
        (built(&format!("wasm/{TARGET}/{profile}/polysect_js.wasm")), built(&format!("wasm/{name}.wasm")));
    if profile == "quick" {
        return Ok(raw);
    }
    // Inlining large functions makes ones so long that V8 allocates their registers badly.
    let shrink = format!("exec -- wasm-opt -O2 --one-caller-inline-max-function-size 40 {WASM_FEATURES}");
    finish(node("npm", &shrink).arg(raw).arg("-o").arg(&module))?;
    Ok(module)
}

fn build(is_quick: bool) -> Outcome {
    let site = in_root(SITE);
    if site.exists() {
        fs::remove_dir_all(&site)?;
    }
    finish(&mut node("npm", "install --silent --no-audit --no-fund"))?;
    finish(&mut node("npm", "exec -- tsc"))?;
    // The small module is always built in full, since its size is tested. The largest can stand in for that for solids.
    let plane = compile("plane", "", "small")?;
    let files = compile("files", "files", if is_quick { "quick" } else { "wasm" })?;
    let solid = if is_quick { files.clone() } else { compile("solid", "solid", "wasm")? };
    let modules = [("plane", plane), ("solid", solid), ("files", files)];
    finish(
        node("node", "build.js")
            .arg(&site)
            .args(modules.map(|(name, path)| format!("{name}={}", path.display()))),
    )?;
    let own = |name: &str| in_root(CRATE).join(name);
    let files = [
        (own("package.json"), "package.json"),
        (own("playground/index.html"), "index.html"),
        (own("playground/style.css"), "playground/style.css"),
        (in_root("docs/javascript.md"), "README.md"),
        (in_root("LICENSE-MIT"), "LICENSE-MIT"),
        (in_root("LICENSE-APACHE"), "LICENSE-APACHE"),
    ];
    Ok(files.iter().try_for_each(|(from, to)| fs::copy(from, site.join(to)).map(drop))?)
}

/// Gives the tarball.
pub(crate) fn pack(is_quick: bool) -> Outcome<PathBuf> {
    build(is_quick)?;
    finish(command("npm", "pack --silent --pack-destination ..").current_dir(in_root(SITE)))?;
    Ok(in_root(&format!("target/npm/polysect-{}.tgz", env!("CARGO_PKG_VERSION"))))
}

pub(crate) fn serve(more: &[String]) -> Outcome {
    build(false)?;
    finish(command("node", &format!("{SITE}/playground/serve.js")).args(more))
}

pub(crate) fn race(more: &[String]) -> Outcome {
    build(false)?;
    // The compiled benchmark finds the peers through this link.
    #[cfg(unix)]
    std::os::unix::fs::symlink(in_root(CRATE).join("node_modules"), in_root(SITE).join("node_modules"))?;
    finish(command("node", &format!("{SITE}/benches/race.js")).args(more))
}

/// Unless the build `is_full`, the modules for solids are not optimised, and their size is not tested.
pub(crate) fn test(is_full: bool) -> Outcome {
    let tarball = pack(!is_full)?;
    finish(&mut node("npm", "exec -- eslint --max-warnings 0"))?;
    build_as_tested()?;
    in_scratch_folder("npm", |folder| {
        finish(command("npm", "install --silent --no-audit --no-fund --prefix").arg(folder).arg(tarball))?;
        let mut tests = node(
            "node",
            "--test tests/bundles.test.js tests/door.test.js tests/package.test.js tests/page.test.js",
        );
        finish(
            tests
                .env("POLYSECT_INSTALLED", folder)
                .env("POLYSECT_FULL", if is_full { "1" } else { "" })
                .env("POLYSECT_SITE", in_root(SITE))
                .env("POLYSECT", built("debug/polysect-under-test")),
        )
    })
}
