"""The command-line program, for tests that judge its files with Python's readers."""

import os
import subprocess
from pathlib import Path

# `cargo test` builds it.
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", Path(__file__).parents[3] / "target")).resolve()
PROGRAM = TARGET / "debug/polysect-under-test"


def polysect(*arguments, status=0):
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done
