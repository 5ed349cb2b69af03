// The playground in a real browser. Downloads are judged by the browser's own rendering, and by readers that are written here.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { chromium } from "playwright-core";

import { installed, program, put, site } from "./support.js";

const server = spawn("node", [join(site, "playground/serve.js"), "0"]);
const address = /http:\S+/.exec(String((await once(server.stdout, "data"))[0]))[0];
const executablePath = execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  server.kill();
});

// One page serves all tests, since compiling the engine takes longer than any of them.
const page = await (await browser.newContext({ viewport: { width: 1200, height: 760 }, hasTouch: true })).newPage();
const troubles = [];
page.setDefaultTimeout(120_000);
page.on("pageerror", (error) => troubles.push(error.message));
page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(address) || troubles.push(request.url()));
await page.goto(address);

/** All that the page says, once it has nothing to do. */
async function settled() {
  await page.waitForSelector("body[aria-busy=false]");
  assert.deepEqual(troubles, []);
  return page.innerText("#messages");
}

async function start(job) {
  await settled();
  await page.click(`[data-job=${job}]`);
  await settled();
  await page.click("#sample");
  return settled();
}

async function choose(slot, name, contents) {
  await page.setInputFiles(`#file-${slot}`, { name, mimeType: "text/plain", buffer: Buffer.from(contents) });
  return settled();
}

async function drop(files) {
  const dataTransfer = await page.evaluateHandle((own) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(own)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent("#stage", "drop", { dataTransfer });
  return settled();
}

async function downloaded(format) {
  await settled();
  await page.selectOption("#format", format);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readFileSync(await file.path());
}

async function drag([x, y], [toX, toY]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(toX, toY, { steps: 4 });
  await page.mouse.up();
  return settled();
}

/** The middle of the orange handle, on the page. */
async function handle() {
  await page.evaluate(() => new Promise(requestAnimationFrame));
  return page.$eval("#plane", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const { left, top } = canvas.getBoundingClientRect();
    let [x, y, count] = [0, 0, 0];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] !== 0xf0 || data[at + 1] !== 0x7c || data[at + 3] !== 255) continue;
      [x, y, count] = [x + ((at / 4) % canvas.width), y + Math.floor(at / 4 / canvas.width), count + 1];
    }
    return [left + x / count, top + y / count];
  });
}

const position = () => Promise.all(["x", "y"].map((axis) => page.inputValue(`#position-${axis}`)));

/** The size of an SVG picture on paper, and the box around its ink, in millimetres from the upper left. */
async function rendered(svg) {
  return page.evaluate(async (url) => {
    const image = Object.assign(new Image(), { src: url });
    await image.decode();
    const [width, height] = [image.naturalWidth, image.naturalHeight].map((pixels) => Math.round((pixels * 25.4) / 96));
    const context = new OffscreenCanvas(width, height).getContext("2d");
    context.drawImage(image, 0, 0, width, height);
    const inked = [...context.getImageData(0, 0, width, height).data.filter((_, at) => at % 4 === 3).entries()].filter(([, alpha]) => alpha > 128);
    const [xs, ys] = [inked.map(([at]) => at % width), inked.map(([at]) => Math.floor(at / width))];
    return { size: [width, height], ink: [Math.min(...xs), Math.min(...ys), Math.max(...xs) + 1, Math.max(...ys) + 1] };
  }, `data:image/svg+xml;base64,${svg.toString("base64")}`);
}

function volumeOf(stl) {
  let sum = 0;
  for (let at = 96; at < stl.length; at += 50) {
    const [a, b, c, d, e, f, g, h, i] = Array.from({ length: 9 }, (_, number) => stl.readFloatLE(at + 4 * number));
    sum += a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
  }
  return Math.round((1000 * sum) / 6) / 1000;
}

const sheet = (size, body) => `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${body}</svg>`;
const IN_MILLIMETRES = 'width="100mm" height="80mm" viewBox="0 0 100 80"';
const FACES = ["1 3 4 2", "5 6 8 7", "1 2 6 5", "3 7 8 4", "1 5 7 3", "2 4 8 6"];

function box(low, high, faces = FACES, first = 0) {
  const corners = Array.from({ length: 8 }, (_, at) => `v ${[0, 1, 2].map((axis) => ((at >> axis) & 1 ? high : low)[axis]).join(" ")}`);
  return [...corners, ...faces.map((face) => `f ${face.replace(/\d/g, (corner) => Number(corner) + first)}`), ""].join("\n");
}

test("each job's sample gives a result, with its size", async () => {
  for (const job of ["cut", "render", "combine"]) assert.match(await start(job), /^[\d.]+ × [\d.]+.*, (volume|area) [1-9]/, job);
  assert.match(await start("repair"), /punctured.stl: filled \d+ holes/);
  assert.ok(volumeOf(await downloaded("stl")) > 24_000);
});

test("sheets keep their size, place and way up, and the program's bytes", async () => {
  await start("combine");
  const files = {
    "a.svg": sheet(IN_MILLIMETRES, '<rect x="10" y="5" width="40" height="30"/><text>Hi</text>'),
    "b.svg": sheet(IN_MILLIMETRES, '<rect x="30" y="15" width="60" height="60"/>'),
  };
  await page.check("[value=intersection]");
  assert.match(await drop(files), /20 × 20 mm, area 400 mm².*a.svg: skipped 1 element of text/s);
  const svg = await downloaded("svg");
  assert.deepEqual(await rendered(svg), { size: [100, 80], ink: [30, 15, 50, 35] });
  const paths = Object.entries(files).map(([name, text]) => put(name, text));
  assert.equal(String(svg), execFileSync(program, ["intersection", ...paths, "--quiet"], { cwd: installed, encoding: "utf8" }));

  // An inch is 96 pixels.
  assert.match(await choose(1, "px.svg", sheet('width="384" height="384"', '<rect x="96" y="96" width="192" height="192"/>')), /px.svg: converted its unit/);
  assert.deepEqual(await rendered(await downloaded("svg")), { size: [100, 80], ink: [25, 25, 50, 35] });
  await page.fill("#position-x", "65.4");
  await page.keyboard.press("Tab");
  assert.deepEqual((await rendered(await downloaded("svg"))).ink, [40, 25, 50, 35]);
});

test("maps keep their coordinate system, DXF is read, and an empty result says why", async () => {
  await start("combine");
  const map = (x) => JSON.stringify({
    type: "Polygon",
    crs: { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::32633" } },
    coordinates: [[[x, 5e6], [x + 20, 5e6], [x + 20, 5e6 + 20], [x, 5e6 + 20], [x, 5e6]]],
  });
  await drop({ "<img src=x>.geojson": map(500_000), "b.geojson": map(500_010) });
  assert.deepEqual([await page.textContent("#name-0"), await page.locator("img").count()], ["<img src=x>.geojson", 0]);
  assert.match(JSON.parse(await downloaded("geojson")).crs.properties.name, /32633$/);
  assert.match(await choose(1, "same.geojson", map(500_000)), /empty, because B covers all of A/);
  assert.ok(await page.isDisabled("#download"));
  await page.click("#clear-1");
  assert.match(await choose(0, "plate.dxf", readFileSync(new URL("../../../tests/samples/plate.dxf", import.meta.url))), /area [1-9]/);
});

test("a slip on the background pans, and a move can be undone", async () => {
  await start("combine");
  const [before, [x, y]] = [await position(), await handle()];
  await drag([400, 100], [403, 100]);
  assert.deepEqual([await position(), Math.round((await handle())[0] - x)], [before, 3]);
  await drag([x, y], [x + 3, y]);
  assert.deepEqual(await position(), before);
  await drag([x, y], [x + 40, y]);
  assert.notDeepEqual(await position(), before);
  await page.click("#undo");
  assert.deepEqual(await position(), before);
});

test("a peg that is dragged onto a plate drills it", async () => {
  await start("cut");
  assert.match(await drop({ "plate.obj": box([0, 0, 0], [40, 40, 2]), "peg.obj": box([60, 0, 10], [64, 4, 20]) }), /nothing was cut/);
  const peg = await handle();
  await page.click("#centre");
  await settled();
  assert.equal(volumeOf(await downloaded("stl")), 3200 - 32);
  await page.click("#reset");
  await page.fill("#position-x", "25");
  await page.fill("#position-y", "15");
  await page.fill("#position-z", "2");
  await page.keyboard.press("Tab");
  const onPlate = await handle();
  await page.click("#reset");
  await drag(peg, onPlate);
  assert.equal(volumeOf(await downloaded("stl")), 3200 - 32);
  assert.ok((await position()).every((text, axis) => Math.abs(text - [25, 15][axis]) < 0.5));
  await page.click("#swap");
  await page.click("#centre");
  assert.equal(volumeOf(await downloaded("stl")), 160 - 32);
});

test("after a bad file nothing can be downloaded, and the next file stands alone", async () => {
  await start("cut");
  const whole = await downloaded("stl");
  assert.match(await choose(0, "cut-off.stl", whole.subarray(0, 1001)), /^cut-off.stl: /);
  assert.ok(await page.isDisabled("#download"));
  await choose(0, "block.obj", box([35, -9, -9], [55, 11, 11]));
  assert.equal(volumeOf(await downloaded("stl")), 8000);
  assert.match(await choose(1, "flat.wkt", "POLYGON ((0 0, 2 0, 0 2, 0 0))"), /block.obj is a 3D mesh, but flat.wkt is a 2D drawing/);
  await page.click("#clear-0");
  assert.match(await settled(), /flat.wkt is a 2D drawing, so it was opened under “Combine drawings”/);
});

test("each mesh is repaired alone, and its flaws are told", async () => {
  await start("repair");
  assert.match(await drop({ "open.obj": box([0, 0, 0], [3, 3, 3], FACES.slice(1)) }), /open.obj: filled 1 hole/);
  const crossing = box([0, 0, 0], [2, 2, 2]) + box([1, 1, 1], [3, 3, 3], FACES, 8);
  assert.match(await drop({ "crossing.obj": crossing }), /crossing.obj: was not valid.*intersects itself/);
  assert.equal(volumeOf(await downloaded("stl")), 15);
});

test("a model takes the files that come with it", async () => {
  await start("render");
  assert.match(await drop({ "part.csg": 'difference() { import(file = "lib/block.obj"); cube(1); }' }), /together with the files that it imports/);
  assert.match(await drop({ "label.csg": 'linear_extrude(1) text(text = "I");' }), /together with a .ttf/);
  await page.setInputFiles("#file-0", "/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf");
  assert.match(await settled(), /× 9.55\d* × 1, volume/);
  await drop({ "part.csg": 'difference() { import(file = "lib/block.obj"); cube(1); }', "block.obj": box([0, 0, 0], [2, 2, 2]) });
  assert.equal(volumeOf(await downloaded("stl")), 7);
});

test("on a phone the messages are in view, and two fingers zoom", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await start("cut");
  const [[x], touch] = [await handle(), await page.context().newCDPSession(page)];
  const fingers = (spread) => [-spread, spread].map((side, id) => ({ x: 180 + side, y: 250, id }));
  for (const [type, touchPoints] of [["touchStart", fingers(40)], ["touchMove", fingers(80)], ["touchEnd", []]]) {
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  assert.ok(Math.abs(((await handle())[0] - 180) / (x - 180) - 2) < 0.5);
  await choose(0, "broken.obj", "f 1 2 3");
  const { y, height } = await page.locator("#error").boundingBox();
  assert.ok(y > 0 && y + height < 700 && (await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)));
});

test("long work disables the download, and can be cancelled", async () => {
  await start("render");
  const balls = Array.from({ length: 400 }, (_, at) => `sphere(r = ${10 + at / 1e4}, $fn = ${200 + at / 4});`).join("\n");
  await page.setInputFiles("#file-0", { name: "slow.csg", mimeType: "text/plain", buffer: Buffer.from(balls) });
  assert.ok(await page.isDisabled("#download"));
  await page.click("#cancel");
  assert.match(await settled(), /^Cancelled/);
  assert.ok(await page.isDisabled("#download"));
  assert.match(await choose(0, "cube.csg", "cube(2);"), /volume 8/);
});
