import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";

import { chromium } from "playwright-core";
import { build } from "vite";

import { installed, load, put, site } from "./support.js";

const { read } = (await load("polysect/solid")).all;
const server = spawn("node", [join(site, "playground/serve.js"), "0"]);
const address = /http:\S+/.exec(String((await once(server.stdout, "data"))[0]))[0];
const executablePath = execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath });
after(async () => {
  await browser.close();
  server.kill();
});

async function open(options) {
  const page = await browser.newPage(options);
  const troubles = [];
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => troubles.push(error.message));
  page.on("request", (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(address) || troubles.push(request.url()));
  await page.goto(address);
  const status = async () => {
    await page.waitForSelector("#stage[aria-busy=false]");
    assert.deepEqual(troubles, []);
    return page.textContent("#status");
  };
  await status();
  return { page, status };
}

async function downloaded(page, format) {
  await page.selectOption("#format", format);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return read(readFileSync(await file.path()), format);
}

const choose = (page, slot, name, text) => page.setInputFiles(`#file-${slot}`, { name, mimeType: "text/plain", buffer: Buffer.from(text) });

test("each sample gives a valid result, and the broken one tells its repair", async () => {
  const { page, status } = await open();
  for (const name of await page.locator("#sample option").allTextContents()) {
    await page.selectOption("#sample", name);
    assert.match(await status(), /^[1-9].* ms, valid$/, name);
    assert.equal(await page.textContent("#error"), "");
  }
  assert.match(await page.textContent("#notes"), /punctured.stl: filled \d+ holes/);
  assert.ok((await downloaded(page, "stl")).volume > 3000);
});

test("dragging moves the second file, and names stay text", async () => {
  const { page, status } = await open();
  await choose(page, 0, "<img src=x>.wkt", "POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))");
  await choose(page, 1, "b.wkt", "POLYGON ((1 1, 3 1, 3 3, 1 3, 1 1))");
  await page.check("[value=union]");
  assert.match(await status(), /^1 polygon in/);
  assert.deepEqual([await page.textContent("#name-0"), await page.locator("img").count()], ["<img src=x>.wkt", 0]);
  await page.mouse.move(800, 300);
  await page.mouse.down();
  await page.mouse.move(1100, 300, { steps: 10 });
  await page.mouse.up();
  assert.match(await status(), /^2 polygons in/);
  assert.equal((await downloaded(page, "geojson")).length, 2);
});

test("a bad file is named, and the page goes on", async () => {
  const { page, status } = await open({ viewport: { width: 360, height: 740 } });
  await choose(page, 0, "broken.obj", "f 1 2 3");
  await status();
  assert.match(await page.textContent("#error"), /^broken.obj: .*line 1/);
  await page.selectOption("#sample", "A gear and a flower");
  assert.match(await status(), /valid$/);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("a bundle for the browser takes only the module for polygons", async () => {
  put("index.html", '<script type="module" src="./main.js"></script>');
  put("main.js", 'import { union } from "polysect"; document.title = union([[[0, 0], [1, 0], [0, 1]]])[0][0].length;');
  const settings = { outDir: join(site, "bundled"), emptyOutDir: true };
  const { output } = await build({ root: installed, base: "./", logLevel: "warn", configFile: false, build: settings });
  assert.equal(output.filter((file) => file.fileName.endsWith(".wasm")).length, 1);
  const page = await browser.newPage();
  await page.goto(`${address}bundled/index.html`);
  await page.waitForFunction(() => document.title === "4");
});
