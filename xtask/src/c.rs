//! Installs the C library, and tests it as installed.

use std::env::consts::DLL_EXTENSION;
use std::fs;
use std::path::Path;

use crate::commands::{
    Outcome, build_as_tested, built, cargo, command, finish, in_root, in_scratch_folder, output,
};

const CRATE: &str = "crates/polysect-c";

pub(crate) fn install(prefix: &Path) -> Outcome {
    cargo("build --locked --package polysect-c --release", &[])?;
    copy_into(prefix, "release")
}

fn copy_into(prefix: &Path, profile: &str) -> Outcome {
    let library = |extension: &str| {
        (built(&format!("{profile}/libpolysect_c.{extension}")), format!("lib/libpolysect.{extension}"))
    };
    let own = |name: &str, folder: &str| (in_root(CRATE).join(name), format!("{folder}/{name}"));
    for folder in ["include", "lib/cmake/polysect", "lib/pkgconfig"] {
        fs::create_dir_all(prefix.join(folder))?;
    }
    let files = [
        library(DLL_EXTENSION),
        library("a"),
        own("polysect.h", "include"),
        own("polysect-config.cmake", "lib/cmake/polysect"),
    ];
    for (from, to) in files {
        // Renamed into place, since a running program may have the old library mapped.
        let draft = prefix.join(format!("{to}.new"));
        fs::copy(from, &draft)?;
        fs::rename(draft, prefix.join(to))?;
    }
    let description = fs::read_to_string(in_root(CRATE).join("polysect.pc"))?;
    Ok(fs::write(
        prefix.join("lib/pkgconfig/polysect.pc"),
        description.replace("@VERSION@", env!("CARGO_PKG_VERSION")),
    )?)
}

/// Builds the example by CMake on the shared library, and by pkg-config on the static one.
pub(crate) fn test() -> Outcome {
    const FLAGS: &str = "-std=c11 -Wall -Wextra -Werror -fsanitize=address";
    cargo("run --locked --package xtask --features header -- header --check", &[])?;
    build_as_tested()?;
    in_scratch_folder("c", |folder| {
        let (prefix, example) = (folder.join("prefix"), in_root(CRATE).join("example"));
        copy_into(&prefix, "debug")?;
        let mut cmake = command("cmake", "--log-level=warning -S");
        cmake.arg(&example).arg("-B").arg(folder).env("CMAKE_PREFIX_PATH", &prefix).env("CFLAGS", FLAGS);
        finish(&mut cmake)?;
        finish(command("cmake", "--build").arg(folder))?;
        finish(&mut command(folder.join("example"), ""))?;

        fs::remove_file(prefix.join(format!("lib/libpolysect.{DLL_EXTENSION}")))?;
        let mut ask = command("pkg-config", "--static --cflags --libs polysect");
        let found =
            output(ask.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"))).ok_or("pkg-config failed")?;
        finish(
            command("cc", FLAGS)
                .arg(example.join("main.c"))
                .args(found.split_whitespace())
                .arg("-o")
                .arg(folder.join("static")),
        )?;
        finish(&mut command(folder.join("static"), ""))?;
        finish(command("c++", "-fsyntax-only -x c++").arg(prefix.join("include/polysect.h")))
    })
}

/// Writes the header, or fails if it is out of date.
#[cfg(feature = "header")]
pub(crate) fn header(only_checks: bool) -> Outcome {
    let (folder, mut text) = (in_root(CRATE), Vec::new());
    let builder =
        cbindgen::Builder::new().with_config(cbindgen::Config::from_file(folder.join("cbindgen.toml"))?);
    builder.with_src(folder.join("src/lib.rs")).generate()?.write(&mut text);
    if !only_checks {
        return Ok(fs::write(folder.join("polysect.h"), text)?);
    }
    if fs::read(folder.join("polysect.h"))? == text {
        Ok(())
    } else {
        Err("polysect.h is out of date; run `cargo xtask header`".into())
    }
}
