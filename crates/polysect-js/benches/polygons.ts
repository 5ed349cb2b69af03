/** Each contestant goes from GeoJSON's coordinates to the same. The clippers may leave holes unassigned. */

import { createRequire } from "node:module";

import * as polyclip from "polyclip-ts";
import clipping from "polygon-clipping";

import polysect, { type MultiPolygon, type Pair, type Ring } from "../lib/index.js";
import { type Contestant, race, seeded } from "./timing.js";

type Operation = "union" | "intersection" | "difference" | "xor";

/** The clippers take whole numbers. This leaves them nine digits, within their fast arithmetic. */
const SCALE = 1e7;
const require = createRequire(import.meta.url);

function ring(count: number, [x, y]: Pair, radius: (angle: number) => number): Ring {
  const angles = Array.from({ length: count + 1 }, (_, at) => (2 * Math.PI * (at % count)) / count);
  return angles.map((angle) => [x + radius(angle) * Math.cos(angle), y + radius(angle) * Math.sin(angle)]);
}

function workloads(): [string, Operation, MultiPolygon, MultiPolygon][] {
  const random = seeded();
  const coast = (count: number, x: number): MultiPolygon => {
    const waves = Array.from({ length: 11 }, (_, octave) => [2 ** (octave + 1), 7 * random(), 0.2 * 0.6 ** octave]);
    return [[ring(count, [x, 0], (angle) => waves.reduce((sum, [pace, phase, size]) => sum + size * Math.sin(pace * angle + phase), 1))]];
  };
  const discs = (count: number): MultiPolygon => Array.from({ length: count }, () => [ring(24, [random(), random()], () => 0.02)]);
  const tiles = (shift: number): MultiPolygon =>
    Array.from({ length: 2500 }, (_, at) => [ring(4, [(at % 50) / 50 + shift, Math.floor(at / 50) / 50 + shift / 3], () => 0.009)]);
  const star = (x: number): MultiPolygon => [[ring(400, [x, 0.01], (angle) => 0.6 + 0.4 * Math.cos(200 * angle))]];
  return [
    ["parcels", "intersection", [[ring(8, [0, 0], () => 1)]], [[ring(8, [0.7, 0.3], () => 1)]]],
    ["lakes", "union", coast(500, 0), coast(500, 0.3)],
    ["coasts", "difference", coast(20_000, 0), coast(20_000, 0.1)],
    ["discs", "union", discs(500), discs(500)],
    ["tiles", "xor", tiles(0), tiles(0.007)],
    ["stars", "intersection", star(0), star(0.3)],
  ];
}

function area(rings: Ring[]): number {
  const twice = (own: Ring): number => own.reduce((sum, [x, y], at) => sum + x * own[(at + 1) % own.length][1] - y * own[(at + 1) % own.length][0], 0);
  return rings.reduce((sum, own) => sum + twice(own) / 2, 0);
}

export async function racePolygons(filter: RegExp): Promise<void> {
  const [first, second] = [await require("js-angusj-clipper").loadNativeClipperLibInstanceAsync("wasmOnly"), await require("clipper2-wasm")()];
  const clipper = (operation: Operation, a: MultiPolygon, b: MultiPolygon): Ring[] => {
    const paths = (polygons: MultiPolygon): object[] => polygons.flat().map((own) => own.slice(1).map(([x, y]) => ({ x: Math.round(x * SCALE), y: Math.round(y * SCALE) })));
    const inputs = { subjectInputs: [{ data: paths(a), closed: true }], clipInputs: [{ data: paths(b) }] };
    const result: { x: number; y: number }[][] = first.clipToPaths({ clipType: operation, subjectFillType: "nonZero", ...inputs });
    return result.map((own) => own.map(({ x, y }) => [x / SCALE, y / SCALE]));
  };
  const clipper2 = (operation: Operation, ...operands: MultiPolygon[]): Ring[] => {
    const lists = operands.map((polygons) => {
      const list = new second.Paths64();
      for (const own of polygons.flat()) {
        const [path, numbers] = [new second.Path64(), new BigInt64Array(3 * (own.length - 1))];
        for (let at = 1; at < own.length; at++) {
          numbers[3 * at - 3] = BigInt(Math.round(own[at][0] * SCALE));
          numbers[3 * at - 2] = BigInt(Math.round(own[at][1] * SCALE));
        }
        path.assign(numbers);
        list.push_back(path);
        path.delete();
      }
      return list;
    });
    const kind = second.ClipType[operation[0].toUpperCase() + operation.slice(1)];
    const result = second.BooleanOp64(kind, second.FillRule.NonZero, ...lists);
    const rings = Array.from({ length: result.size() }, (_, at): Ring => {
      const path = result.get(at);
      const [numbers, own]: [BigInt64Array, Ring] = [path.view(), []];
      for (let k = 0; k < numbers.length; k += 3) own.push([Number(numbers[k]) / SCALE, Number(numbers[k + 1]) / SCALE]);
      path.delete();
      return own;
    });
    [...lists, result].forEach((list) => list.delete());
    return rings;
  };
  for (const [name, operation, a, b] of workloads().filter(([name]) => filter.test(name))) {
    const nested = (run: () => MultiPolygon): Contestant<MultiPolygon> => ({ run, measure: (result) => area(result.flat()) });
    const peers = {
      "polygon-clipping": nested(() => clipping[operation](a, b)),
      "polyclip-ts": nested(() => polyclip[operation](a, b)),
      "js-angusj-clipper": { run: () => clipper(operation, a, b), measure: area },
      "clipper2-wasm": { run: () => clipper2(operation, a, b), measure: area },
    };
    race(name, nested(() => polysect[operation](a, b)), peers, ["js-angusj-clipper", "clipper2-wasm"]);
  }
}
