"""Python gives the program's bytes, and opens what the first release stored."""

import os
import pickle
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

import polysect

ROOT = Path(__file__).parents[3]
DOOR, RELEASED = ROOT / "tests/door", ROOT / "tests/released"
# `cargo test` builds it.
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug/polysect-under-test"
LINES = [line for line in (DOOR / "cases.txt").read_text().splitlines() if not line.startswith("#")]


def in_python(arguments, output, **options):
    words, shapes = iter(arguments[1:]), []
    for word in words:
        if word == "--triangulate":
            options["triangulate"] = True
        elif word == "--plane":
            options["plane"] = [float(x) for x in next(words).split(",")]
        elif word.startswith("--"):
            options[word[2:]] = float(next(words)) if word == "--tolerance" else next(words)
        else:
            shapes.append(polysect.read(DOOR / word))
    polysect.write(getattr(polysect, arguments[0])(*shapes, **options), output)
    return output.read_bytes()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("line", LINES)
def test_python_and_the_program_write_the_same_bytes(line, tmp_path):
    *arguments, _, name = line.split()
    output = tmp_path / name
    done = subprocess.run([PROGRAM, *arguments, "-o", output], cwd=DOOR)
    if name.startswith("refused"):
        assert done.returncode == 2
        with pytest.raises(polysect.Error):
            in_python(arguments, output, format=output.suffix)
        return
    wanted = output.read_bytes()
    output.unlink()
    assert in_python(arguments, output, format=output.suffix) == wanted
    # These hold all that memory does, so the operation need not know of them.
    if output.suffix in (".obj", ".wkt", ".geojson"):
        assert in_python(arguments, output) == wanted


def test_pickles_of_the_first_release_open_whole():
    frame, tube, corner = pickle.loads((RELEASED / "shapes.pickle").read_bytes())
    assert (frame.measure, len(frame.rings)) == (15, 2)
    assert (tube.measure, tube.counts.faces) == (60, 10)
    assert corner.exact_measure == Fraction(1, 24)
    assert corner == polysect.read(RELEASED / "corner.polysolid")
