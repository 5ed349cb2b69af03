// Makes the package's `lib` folder whole, once `tsc` has compiled it: `node build.js SITE NAME=FILE...`.
//
// The WebAssembly modules go into JavaScript files, since no other way of finding them works in every bundler and needs no
// `await`. They are compressed first, so base 64 costs nothing once a server has compressed it again.

import { cpSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import zstd from "@bokuweb/zstd-wasm";
import { buildSync } from "esbuild";
import { compress } from "lzma1";

const [site, ...pairs] = process.argv.slice(2);
const modules = Object.fromEntries(pairs.map((pair) => pair.split(/=(.*)/)));
const [esm, cjs] = [join(site, "lib"), join(site, "lib/cjs")];
const common = { target: "es2020", logLevel: "warning" };

function bundle(name, source, dependency) {
  const banner = { js: `/*! This file holds parts of ${dependency}.\n\n${readFileSync(`node_modules/${dependency}/LICENSE`, "utf8")}*/` };
  buildSync({ ...common, stdin: { contents: source, resolveDir: "." }, outfile: join(esm, name), bundle: true, format: "esm", banner });
}

bundle("bytes.js", 'export * from "./lib/bytes.ts";', "fflate");
bundle("zstd.js", 'export { decompress } from "fzstd";', "fzstd");
// The package's own `decompress` would bring its encoder along, which is most of its size.
const lzma = `
  import { Decoder } from "./node_modules/lzma1/lib/decoder.js";
  import { InputBuffer, OutputBuffer } from "./node_modules/lzma1/lib/streams.js";
  export function decompress(bytes) {
    const output = new OutputBuffer(4 * bytes.length);
    new Decoder().decompress(new InputBuffer(bytes), output);
    return output.toArray();
  }`;
bundle("lzma.js", lzma, "lzma1");

const named = (pattern) => readdirSync(esm).filter((name) => pattern.test(name));
buildSync({ ...common, entryPoints: named(/\.js$/).map((name) => join(esm, name)), outdir: cjs, format: "cjs", platform: "node" });
for (const name of named(/\.d\.ts$/)) cpSync(join(esm, name), join(cjs, name));
writeFileSync(join(cjs, "package.json"), '{ "type": "commonjs" }\n');

await zstd.init();
for (const folder of [esm, cjs]) mkdirSync(join(folder, "modules"), { recursive: true });
for (const [name, file] of Object.entries(modules)) {
  // Both find the repeats among generic functions, which are too far apart for gzip. LZMA saves a tenth more, which keeps the
  // module for solids under 1 MB, but it takes three times as long to unpack. A stand-in for tests is not worth any time.
  const isStandIn = modules.solid === modules.files && name !== "plane";
  const codec = name === "solid" && !isStandIn ? "../lzma.js" : "../zstd.js";
  const bytes = readFileSync(file);
  const packed = Buffer.from(codec === "../lzma.js" ? compress(bytes, 8) : zstd.compress(bytes, isStandIn ? 1 : 19)).toString("base64");
  writeFileSync(
    join(esm, `modules/${name}.js`),
    `import { fromBase64 } from "../bytes.js";\nimport { decompress } from "${codec}";\n` +
      `export function binary() {\n  return decompress(fromBase64("${packed}"));\n}\n`,
  );
  writeFileSync(
    join(cjs, `modules/${name}.js`),
    `exports.binary = () => require("${codec}").decompress(require("../bytes.js").fromBase64(require("./${name}-packed.js")));\n`,
  );
  writeFileSync(join(cjs, `modules/${name}-packed.js`), `module.exports = "${packed}";\n`);
}
