// The package drops into each usual set-up, with that tool's defaults.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";

import * as esbuild from "esbuild";
import * as vite from "vite";
import webpack from "webpack";

import { installed, isFull, put } from "./support.js";

const USE = "const ring = [[[0, 0], [1, 0], [0, 1]]]; console.log(clipping.union(ring).length, union(ring, { fill: 'nonzero' }).length);";
const entries = [
  put("importing.mjs", `import clipping from "polysect/polygon-clipping"; import { union } from "polysect"; ${USE}`),
  put("requiring.cjs", `const clipping = require("polysect/polygon-clipping"); const { union } = require("polysect"); ${USE}`),
];

const inNode = (path) => execFileSync("node", [path], { encoding: "utf8" }).trim();

/** In a realm that has no more than Jest's jsdom: no files, no `fetch`, no `TextEncoder`, and arrays of its own. */
function inBareRealm(script) {
  const lines = [];
  runInNewContext(script, { atob, console: { log: (...words) => lines.push(words.join(" ")) } });
  return lines.join("\n");
}

const bundled = (entry, settings) => esbuild.buildSync({ entryPoints: [entry], bundle: true, write: false, ...settings }).outputFiles[0].text;

test("Node runs it by import and by require", () => {
  assert.deepEqual(entries.map(inNode), ["1 1", "1 1"]);
});

test("esbuild bundles it in every mode", () => {
  for (const entry of entries) {
    assert.equal(inBareRealm(bundled(entry, { minify: true })), "1 1");
    for (const [format, name] of [["cjs", "bundle.cjs"], ["esm", "bundle.mjs"]]) {
      for (const platform of ["node", "browser"]) assert.equal(inNode(put(name, bundled(entry, { format, platform }))), "1 1");
    }
  }
});

test("webpack bundles it for browsers and for Node", async () => {
  for (const [entry, target] of entries.flatMap((own) => [[own, "web"], [own, "node"]])) {
    const output = { path: installed, filename: "packed.cjs" };
    const stats = await promisify(webpack)({ entry, target, output, mode: "production", optimization: { minimize: false }, performance: false });
    assert.deepEqual([stats.compilation.errors, stats.compilation.warnings], [[], []]);
    const path = join(installed, "packed.cjs");
    assert.equal(target === "web" ? inBareRealm(readFileSync(path, "utf8")) : inNode(path), "1 1");
  }
});

test("Vite bundles it", async () => {
  for (const input of entries) {
    const build = { write: false, chunkSizeWarningLimit: 1000, rollupOptions: { input } };
    const { output } = await vite.build({ root: installed, logLevel: "warn", configFile: false, build });
    assert.deepEqual([output.length, inNode(put("vite.mjs", output[0].code))], [1, "1 1"]);
  }
});

test("the types need neither a recent target nor those of a browser", () => {
  const source = `
    import clipping, { type Geom, type MultiPolygon, union } from "polysect/polygon-clipping";
    import { xor } from "polysect";
    import { Solid, write } from "polysect/solid";
    import { Drawing, open } from "polysect/files";
    const ring: Geom = [[[0, 0], [1, 0], [0, 1]]];
    export const all: MultiPolygon[] = [clipping.xor(ring, ring), union(ring), xor(ring, ring, { fill: "evenodd" })];
    export const isFlat: boolean = open(write(Solid.cube().union([Solid.sphere(1)]), "stl"), "a.stl") instanceof Drawing;
    // @ts-expect-error: a number is no polygon.
    union(1);`;
  const compiler = new URL("../node_modules/.bin/tsc", import.meta.url).pathname;
  for (const [flags, names] of [
    ["--module node16", ["typed.cts", "typed.mts"]],
    ["--module es2020 --moduleResolution bundler", ["typed.ts"]],
    ["--module commonjs --moduleResolution node10 --ignoreDeprecations 6.0", ["typed.ts"]],
  ]) {
    const words = `--strict --noEmit --target es2020 --lib es2020 ${flags}`.split(" ");
    execFileSync(compiler, [...words, ...names.map((name) => put(name, source))], { cwd: installed, stdio: "inherit" });
  }
});

const gzippedSize = (source) => gzipSync(bundled(put("sized.mjs", source), { minify: true, format: "esm" })).length;

test("a bundle for polygons is at most 200 kB, gzipped", () => {
  assert.ok(gzippedSize('export * from "polysect"; export { default } from "polysect/polygon-clipping";') <= 200_000);
});

test("a bundle for solids is under 1 MB, gzipped", { skip: !isFull }, () => {
  assert.ok(gzippedSize('export { Solid, check } from "polysect/solid";') < 1_000_000);
});

test("file formats are loaded only for a program that reads or writes", () => {
  const entry = put("solid.mjs", 'import { Solid } from "polysect/solid"; console.log(Solid.cube(2).volume);');
  const { metafile } = esbuild.buildSync({ entryPoints: [entry], bundle: true, write: false, metafile: true });
  const taken = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, input]) => input.bytesInOutput > 0);
  assert.deepEqual(taken.flatMap(([path]) => /modules\/(\w+)\.js$/.exec(path)?.[1] ?? []), ["solid"]);
  const loaded = 'require("polysect/solid"); console.log(Object.keys(require.cache).filter((path) => path.includes("packed")).length);';
  assert.equal(inNode(put("loaded.cjs", loaded)), "0");
});
