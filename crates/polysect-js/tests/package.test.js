import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import validator from "gltf-validator";
import clipping from "polygon-clipping";

import { installed, load, program, put } from "./support.js";

const { all: plane } = await load("polysect");
const { Solid, check, read, write } = (await load("polysect/solid")).all;
const { open } = (await load("polysect/files")).all;
const { all: dropIn } = await load("polysect/polygon-clipping");

const square = (x, y, side) => [[[x, y], [x + side, y], [x + side, y + side], [x, y + side]]];
const star = (x, turn) => [Array.from({ length: 14 }, (_, at) => [x + (1 + (at % 2)) * Math.cos(turn + at * Math.PI / 7), (1 + (at % 2)) * Math.sin(turn + at * Math.PI / 7)])];
const signedArea = (ring) => ring.slice(1).reduce((sum, [x, y], at) => sum + (ring[at][0] * y - ring[at][1] * x) / 2, 0);
const area = (polygons) => polygons.flat().reduce((sum, ring) => sum + signedArea(ring), 0);
const native = (...words) => execFileSync(program, [...words, "--quiet"], { cwd: installed });

test("the four booleans agree with polygon-clipping", () => {
  const operands = [star(0, 0), [star(0.7, 0.3), square(5, 5, 1)], square(-0.5, -0.5, 1)];
  for (const name of ["union", "intersection", "difference", "xor"]) {
    const [ours, theirs] = [plane.default, clipping].map((library) => library[name](...operands));
    assert.ok(Math.abs(area(ours) - area(theirs)) < 1e-12, name);
    assert.equal(ours.length, theirs.length, name);
  }
});

test("the drop-in gives polygon-clipping's answers, also for rings that are not valid", () => {
  const frame = square(0, 0, 10)[0];
  const twice = [...square(0, 0, 4)[0], [0, 0], ...square(1, 1, 2)[0], [1, 1]];
  const cases = [
    [[frame, square(1, 1, 4)[0], square(3, 3, 4)[0]], square(20, 0, 1)],
    [[frame, square(8, 2, 5)[0]], square(9, 3, 2)],
    [[[[0, 0], [4, 4], [4, 0], [0, 4]]], square(1, 1, 2)],
    [[twice], [square(3, 0, 2), square(-5, 1, 2)]],
    [[[frame, square(2, 2, 6)[0]], square(3, 3, 1)], square(10, 0, 10)],
  ];
  for (const [operands, name] of cases.flatMap((own) => ["union", "intersection", "difference", "xor"].map((it) => [own, it]))) {
    const [ours, theirs] = [dropIn.default, clipping].map((library) => library[name](...operands));
    // Where rings touch, the two may part them otherwise.
    if (operands === cases[0] || operands === cases[4]) assert.deepEqual(ours, theirs, name);
    assert.deepEqual(clipping.xor(ours, theirs), [], name);
  }
  assert.deepEqual([dropIn.union([]), dropIn.intersection(square(0, 0, 1), [])], [[], []]);
  assert.throws(() => dropIn.union([1, 2]), { message: "Input geometry is not a valid Polygon or MultiPolygon" });
});

test("the main entry takes a fill rule", () => {
  const both = [square(0, 0, 2)[0], square(1, 1, 2)[0]];
  assert.deepEqual(["auto", "evenodd", "nonzero", "negative"].map((fill) => area(plane.union(both, { fill }))), [6, 6, 7, 0]);
  assert.equal(area(plane.difference(square(0, 0, 4), both, {})), 10);
  assert.throws(() => plane.union(both, { fill: "odd" }), { kind: "input" });
  assert.throws(() => plane.union(both, { type: "Polygon", coordinates: both }), { kind: "input" });
});

test("rings come closed, with outlines counter-clockwise and holes clockwise", () => {
  const [[outline, hole]] = plane.difference(square(0, 0, 3), square(1, 1, 1));
  assert.deepEqual([signedArea(outline), signedArea(hole), outline.at(-1)], [9, -1, outline[0]]);
  assert.deepEqual([plane.union([]), plane.union([[]], [[[]]]), plane.intersection(square(0, 0, 1), [])], [[], [], []]);
});

test("regions and paths are offset", () => {
  assert.equal(area(plane.offset(square(0, 0, 4), 1, { join: "mitre" })), 36);
  assert.equal(area(plane.offsetPaths([[[0, 0], [4, 0]]], 1, { cap: "flat" })), 8);
});

test("an error leaves the module usable", () => {
  for (const bad of [null, [1, 2], [[[0, 0], [1, "1"], [0, 1]]], [[[0, 0], [NaN, 1], [0, 1]]]]) {
    assert.throws(() => plane.union(bad), { name: "PolysectError", kind: "input" });
  }
  assert.throws(() => Solid.sphere(-1).volume, { kind: "input" });
  assert.throws(() => Solid.fromMesh({ positions: [0, 0, 0], indices: [0, 1, 2] }).volume, { kind: "input" });
  assert.throws(() => read("solid", "docx"), { kind: "format" });
  assert.deepEqual([area(plane.union(square(0, 0, 2))), Solid.cube(2).volume], [4, 8]);
});

test("solids go from typed arrays to typed arrays", () => {
  const block = Solid.fromMesh(Solid.cube(2).toMesh());
  const { positions, indices } = block.difference(block.translate([1, 1, 1])).toMesh();
  assert.ok(positions instanceof Float32Array && indices instanceof Uint32Array);
  assert.deepEqual([positions.length, indices.length, check(Solid.fromMesh({ positions, indices }))], [3 * 14, 3 * 24, []]);
  assert.equal(block.hull(block.transform([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3, 0, 0, 1])).volume, 20);
  assert.equal(Solid.extrude(square(0, 0, 4), 4).offset(-1).volume, 8);
});

test("an open mesh is refused, and repaired on request", () => {
  const { positions, indices } = Solid.cube(2).toMesh();
  const open = Solid.fromMesh({ positions, indices: indices.slice(3) });
  assert.throws(() => open.union().volume, { kind: "not-closed" });
  assert.deepEqual([open.repair().volume, open.repair().notes], [8, ["operand 0: filled 1 hole"]]);
});

test("a deep model needs no stack, and a chain keeps its volumes", () => {
  let [moved, row] = [Solid.cube(1), Solid.cube(1)];
  for (let step = 1; step <= 20_000; step++) moved = moved.rotate([0, 0, 90]);
  for (let step = 1; step <= 20; step++) {
    row = row.union(Solid.cube(1).translate([step / 2, 0, 0]));
    assert.equal(row.volume, 1 + step / 2);
  }
  assert.equal(moved.volume, 1);
});

test("a solid stays exact along a chain, though it is looked at, and when it must be made again", () => {
  const [block, wedge] = [Solid.cube(3), Solid.cube(4).rotate([11, 23, 37]).translate([1, 1, 1])].map((it) => Solid.fromMesh(it.toMesh64()));
  const [rest, offcut] = [block.difference(wedge), block.intersection(wedge)];
  assert.ok(rest.toMesh().indices.length > 0 && offcut.volume > 0);
  const whole = () => rest.union(offcut).toMesh64();
  const first = whole();
  assert.deepEqual([first.positions.length, rest.intersection(offcut).volume], [3 * 8, 0]);
  for (let side = 1; side < 300; side++) assert.equal(Solid.cube(side).volume, side ** 3);
  assert.deepEqual(whole(), first);
});

test("colours and attributes are carried", () => {
  const { positions, indices } = Solid.cube(2).toMesh();
  const heat = { array: positions.filter((_, at) => at % 3 === 0).map((x) => 10 * x), itemSize: 1 };
  const cut = Solid.fromMesh({ positions, indices, attributes: { heat } }).difference(Solid.cube(2).translate([1, 1, 1]).color([1, 0, 0]));
  const { positions: points, attributes } = cut.toMesh();
  const vertices = Array.from(attributes.heat.array, (value, at) => ({ value, x: points[3 * at], isRed: attributes.color.array[4 * at + 1] === 0 }));
  assert.ok(vertices.every(({ value, x, isRed }) => value === (isRed ? 0 : 10 * x)));
  assert.deepEqual([vertices.filter((it) => it.isRed).length, vertices.some((it) => it.value === 10)], [7, true]);
  const red = Solid.cube(1).color([1, 0, 0]);
  assert.deepEqual([...read(write(red, "3mf"), "3mf").toMesh().attributes.color.array.slice(0, 4)], [1, 0, 0, 1]);
  assert.throws(() => Solid.fromMesh({ positions, indices, attributes: { uv: { array: [0], itemSize: 2 } } }), { kind: "input" });
});

test("a drawing keeps its page, and a file finds those that come with it", () => {
  const sheet = open('<svg width="20mm" height="10mm" viewBox="0 0 200 100"><rect width="50" height="40"/></svg>', "sheet.svg");
  const moved = sheet.union(sheet.translate([25, 0]));
  assert.deepEqual([moved.area, moved.millimetresPerUnit, moved.isYDown, moved.bounds.max], [3000, 0.1, true, [75, 40]]);
  assert.match(Buffer.from(write(moved, "svg")).toString(), /width="20mm"/);
  const files = { "block.stl": write(Solid.cube(2), "stl") };
  assert.equal(open('import(file = "block.stl");', "model.csg", { files }).volume, 8);
  assert.throws(() => open('import(file = "block.stl");', "model.csg"), { message: /`files`/ });
});

test("results have the bits of the native program's", () => {
  const [a, b] = [star(0, 0), star(0.7, 0.3)];
  const files = [put("a.wkt", write(a, "wkt")), put("b.wkt", write(b, "wkt"))];
  assert.deepEqual(plane.xor(a, b), read(native("xor", ...files), "wkt"));
  assert.deepEqual(plane.offset(a, 0.3), read(native("offset", files[0], "--distance", "0.3"), "wkt"));
  const model = "difference() { sphere(r = 2, $fn = 17); cylinder(h = 3, r1 = 0.3, r2 = 1.1, $fn = 13); }";
  const solid = Solid.sphere(2, 17).difference(Solid.cylinder(3, 0.3, 1.1, 13));
  assert.deepEqual(solid.toMesh64(), read(native("union", put("model.csg", model), "--triangulate"), "obj").toMesh64());
});

test("glTF with textures, normals and colours passes the Khronos validator", async () => {
  const samples = new URL("../../../tests/samples/", import.meta.url).pathname;
  put("tool.obj", write(Solid.cube(2).translate([0.5, 0.5, 0.5]), "obj"));
  for (const name of ["textured.gltf", "materials.obj", "colours.off"]) {
    const { issues } = await validator.validateBytes(new Uint8Array(native("xor", samples + name, "tool.obj", "--to", "glb")));
    assert.deepEqual(issues.messages.filter((message) => message.severity < 2), [], name);
  }
});

test("the manual's examples run, and pass the type checker", () => {
  const manual = readFileSync(new URL("../../../docs/javascript.md", import.meta.url), "utf8");
  const examples = [...manual.matchAll(/```js\n(.*?)```/gs)].map((match) => match[1]);
  assert.ok(examples.length > 1);
  for (const [at, example] of examples.entries()) {
    execFileSync("node", [put(`example-${at}.mjs`, example)]);
  }
  const compiler = new URL("../node_modules/.bin/tsc", import.meta.url).pathname;
  const typed = examples.map((example, at) => put(`example-${at}.mts`, example));
  execFileSync(compiler, ["--strict", "--noEmit", "--module", "nodenext", ...typed], { cwd: installed, stdio: "inherit" });
});
