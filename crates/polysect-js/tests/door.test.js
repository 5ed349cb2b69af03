// JavaScript gives the program's bits, for each line of the table of front ends whose operation it has.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { extname } from "node:path";
import { test } from "node:test";
import { parseArgs } from "node:util";

import { load, program } from "./support.js";

const { all: plane } = await load("polysect");
const { Solid, read, write } = (await load("polysect/solid")).all;

const door = new URL("../../../tests/door/", import.meta.url);
const flags = ["distance", "join", "rotate", "height", "twist", "segments", "o"];
const options = Object.fromEntries(flags.map((name) => [name, { type: "string" }]));

const boolean = (name) => (first, others) => (first instanceof Solid ? first[name](others) : plane[name](first, ...others));
const calls = {
  ...Object.fromEntries(["union", "intersection", "difference", "xor"].map((name) => [name, boolean(name)])),
  hull: (first, others) => first.hull(others),
  repair: (first) => first.repair(),
  offset: (first, _, { distance, join }) => (first instanceof Solid ? first.offset(+distance) : plane.offset(first, +distance, { join })),
  transform: (first, _, { rotate }) => first.rotate(rotate.split(",").map(Number)),
  extrude: (first, _, { height, twist }) => Solid.extrude(first, +height, { twist: +twist }),
  revolve: (first, _, { segments }) => Solid.revolve(first, { segments: +segments }),
};

test("JavaScript and the program give the same shapes", () => {
  const done = new Set();
  for (const line of readFileSync(new URL("cases.txt", door), "utf8").split("\n")) {
    const [command, ...words] = line.split(" ");
    const { values, positionals } = parseArgs({ args: words, options, strict: false });
    const isOffered = Object.keys(values).every((name) => flags.includes(name)) && positionals.every((name) => /^[\w-]+\.(obj|wkt)$/.test(name));
    if (!(command in calls) || !isOffered || !/^out\.(obj|stl|wkt)$/.test(values.o)) continue;
    const [first, ...others] = positionals.map((name) => read(readFileSync(new URL(name, door)), extname(name)));
    const format = extname(values.o).slice(1);
    const wanted = execFileSync(program, [command, ...words.slice(0, -2), "--to", format, "--quiet"], { cwd: door });
    assert.deepEqual(corners(read(write(calls[command](first, others, values), format), format)), corners(read(wanted, format)), line);
    done.add(command);
  }
  assert.deepEqual([...done].sort(), Object.keys(calls).sort());
});

/** Results may list the same vertices in another order. */
function corners(shape) {
  if (!(shape instanceof Solid)) return shape;
  const { positions } = shape.toMesh64();
  const points = Array.from({ length: positions.length / 3 }, (_, at) => positions.slice(3 * at, 3 * at + 3).join());
  return [points.sort(), shape.volume.toPrecision(12)];
}
