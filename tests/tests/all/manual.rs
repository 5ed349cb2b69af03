//! Runs the manual's commands, and follows its links. `src/lib.rs` runs its Rust, and pytest its Python.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir("../docs").unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension() == Some("md".as_ref())).chain(["../README.md".into()]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_command_succeeds() {
    let mut count = 0;
    for (path, text) in pages() {
        let folder = tempfile::tempdir().unwrap();
        for (link, target) in [
            ("polysect", env!("CARGO_BIN_EXE_polysect-under-test")),
            ("ugisect", env!("CARGO_BIN_EXE_ugisect-under-test")),
            ("docs", "../docs"),
            ("tests", "."),
        ] {
            symlink(fs::canonicalize(target).unwrap(), folder.path().join(link)).unwrap();
        }
        let blocks = text.split("```sh\n").skip(1).filter_map(|rest| rest.split("```").next());
        for line in blocks.flat_map(str::lines) {
            let line = line.replace("cargo run --profile quick --bin polysect --", "polysect");
            if line.starts_with("polysect ") || line.starts_with("ugisect ") {
                let mut shell = Command::new("/bin/sh");
                let done = shell
                    .args(["-c", &line])
                    .env("PATH", folder.path())
                    .current_dir(&folder)
                    .output()
                    .unwrap();
                assert!(done.status.success(), "{path:?}: {line}\n{}", String::from_utf8_lossy(&done.stderr));
                count += 1;
            }
        }
    }
    assert!(count > 20);
}

#[test]
fn every_page_with_rust_is_a_doctest() {
    for (path, _) in pages().iter().filter(|(_, text)| text.contains("```rust")) {
        assert!(include_str!("../../src/lib.rs").contains(path.to_str().unwrap()), "{path:?}");
    }
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let is_kept = |letter: char| letter.is_alphanumeric() || letter == '-';
    let text = fs::read_to_string(page).unwrap().to_lowercase();
    let mut headings = text.lines().filter_map(|line| line.strip_prefix('#')?.split_once(' '));
    headings.any(|(_, words)| words.replace(' ', "-").replace(|letter| !is_kept(letter), "") == anchor)
}

#[test]
fn every_link_leads_somewhere() {
    for (path, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(
                target.exists() && (anchor.is_empty() || has_heading(&target, anchor)),
                "{path:?}: {link}"
            );
        }
    }
}
