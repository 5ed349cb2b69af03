"""Python gives the program's bytes, and opens what the first release stored."""

import json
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
# The functions that are not named as their commands.
NAMES = {"eval": "evaluate", "minkowski": "minkowski_sum"}


def parsed(text):
    try:
        return json.loads(f"[{text}]" if "," in text else text)
    except ValueError:
        return text


def call(arguments, **options):
    command, words, given = arguments[0], iter(arguments[1:]), []
    for word in words:
        if word == "--triangulate":
            options["triangulate"] = True
        elif word.startswith("--"):
            options |= {} if word == "--json" else {word[2:]: parsed(next(words))}
        else:
            given.append(polysect.read(DOOR / word.split("=")[-1]) if "." in word else parsed(word))
    if command == "eval":
        given = [given[0], dict(zip("ab", given[1:], strict=True))]
    elif command == "locate":
        given = [given[0], given[1:]]
    elif command == "cells":
        given = [given]
    elif command == "info":
        return polysect.union(*given)
    return getattr(polysect, NAMES.get(command, command))(*given, **options)


def written(arguments, output, **options):
    if arguments[0] == "draw":
        return call(arguments, size=800).to_png()
    # These take no format.
    result = call(arguments, **({} if arguments[0] in ("transform", "simplify") else options))
    polysect.write(result[0] if arguments[0] == "split" else result, output)
    return output.read_bytes()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("line", [line for line in LINES if " -o " in line])
def test_python_and_the_program_write_the_same_bytes(line, tmp_path):
    *arguments, _, name = line.split()
    output = tmp_path / name
    done = subprocess.run([PROGRAM, *arguments, "-o", output], cwd=DOOR)
    if name.startswith("refused"):
        assert done.returncode == 2
        with pytest.raises(polysect.Error):
            written(arguments, output, format=output.suffix)
        return
    wanted = output.read_bytes()
    output.unlink()
    assert written(arguments, output, format=output.suffix) == wanted
    # These hold all that memory does, so the operation need not know of them.
    if output.suffix in (".obj", ".wkt", ".geojson"):
        assert written(arguments, output) == wanted


@pytest.mark.parametrize("line", [line for line in LINES if " -o " not in line])
def test_python_and_the_program_give_the_same_answers(line):
    arguments = line.split()
    text = subprocess.run([PROGRAM, *arguments], cwd=DOOR, capture_output=True, text=True).stdout
    found, printed = call(arguments), json.loads(text) if "--json" in arguments else text.split()
    match arguments[0]:
        case "info":
            assert (found.measure, found.bounds.tolist()) == (printed["measure"], printed["bounds"])
        case "check":
            assert [fault._asdict() for fault in found] == printed["faults"]
        case "cells":
            assert [{"measure": cell.measure} for cell in found] == printed["cells"]
        case "locate":
            assert [polysect.Location(place).name.lower() for place in found] == printed
        case _:
            assert {key: getattr(found, key) for key in printed} == printed


def test_pickles_of_the_first_release_open_whole():
    frame, tube, corner = pickle.loads((RELEASED / "shapes.pickle").read_bytes())
    assert (frame.measure, len(frame.rings)) == (15, 2)
    assert (tube.measure, tube.counts.faces) == (60, 10)
    assert corner.exact_measure == Fraction(1, 24)
    assert corner == polysect.read(RELEASED / "corner.polysolid")
