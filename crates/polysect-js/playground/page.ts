/** The controls. All text from files goes into the page as text. */

import type { Mesh, MultiPolygon, Vector } from "../lib/solids.js";
import { Camera } from "./camera.js";
import type { Figure, Operand, Operation, Reply, Request } from "./messages.js";
import { SpaceView, drawPlane } from "./views.js";

const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const [stage, sample, format] = [element("stage"), element<HTMLSelectElement>("sample"), element<HTMLSelectElement>("format")];
const [plane, space] = [element<HTMLCanvasElement>("plane"), element<HTMLCanvasElement>("space")];
const download = element<HTMLButtonElement>("download");

const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
const camera = new Camera();
let spaceView: SpaceView | undefined;
let operands: (Operand | undefined)[] = [];
let result: Figure | undefined;
let shift: Vector = [0, 0, 0];

// One request is out at a time, and a new computation replaces one that still waits. So dragging never piles them up.
let waiting: Request[] = [];
let isBusy = true;

function send(request?: Request): void {
  if (request) waiting = [...waiting.filter((it) => it.kind !== "compute" || request.kind !== "compute"), request];
  if (!isBusy && waiting.length > 0) {
    isBusy = true;
    worker.postMessage(waiting.shift());
  }
  stage.ariaBusy = String(isBusy);
}

function load(request: Request): void {
  element("error").textContent = "";
  element("status").textContent = "Reading…";
  send(request);
}

function compute(): void {
  const operation = (document.querySelector("[name=operation]:checked") as HTMLInputElement).value as Operation;
  if (operands.length > 0) send({ kind: "compute", operation, shift });
}

function draw(): void {
  const ghost = operands[0] && operands[1]?.figure;
  if (space.hidden) return drawPlane(plane, camera, (result ?? []) as MultiPolygon, (ghost ?? []) as MultiPolygon, shift);
  try {
    (spaceView ??= new SpaceView(space)).draw(camera, result as Mesh | undefined, ghost as Mesh | undefined, shift);
  } catch (error) {
    element("error").textContent = (error as Error).message;
  }
}

function show(loaded: (Operand | undefined)[]): void {
  const present = loaded.filter((it) => it !== undefined);
  const isFlat = Array.isArray(present[0].figure);
  [operands, result, shift, plane.hidden, space.hidden] = [loaded, undefined, [0, 0, 0], !isFlat, isFlat];
  camera.frame(present.map((it) => it.figure));
  loaded.forEach((it, at) => (element(`name-${at}`).textContent = it?.name ?? "Choose a file"));
  const notes = present.flatMap(({ name, notes }) => notes.map((note) => `${name}: ${note}`));
  element("notes").replaceChildren(...notes.map((note) => Object.assign(document.createElement("li"), { textContent: note })));
  const formats = isFlat ? ["svg", "geojson", "wkt"] : ["stl", "3mf", "obj", "glb"];
  format.replaceChildren(...formats.map((name) => new Option(name.toUpperCase(), name)));
  element<HTMLFieldSetElement>("operations").disabled = present.length < 2;
  const hints = [present.length > 1 && (isFlat ? "Drag to move B." : "Drag B to move it."), !isFlat && "Drag elsewhere to turn the view."];
  element("hint").textContent = present.length > 1 || isFlat ? hints.filter(Boolean).join(" ") : "Drag to turn the view.";
  compute();
}

function receive(reply: Reply): void {
  if (reply.kind === "ready") {
    sample.replaceChildren(...reply.samples.map((name) => new Option(name)));
    waiting.unshift({ kind: "sample", name: sample.value });
  } else if (reply.kind === "operands") {
    show(reply.operands);
  } else if (reply.kind === "result") {
    const { figure, milliseconds, faults } = reply;
    const [count, noun] = Array.isArray(figure) ? [figure.length, "polygon"] : [figure.indices.length / 3, "triangle"];
    const size = `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
    element("status").textContent = `${size} in ${milliseconds.toFixed(1)} ms, ${faults.length ? `not valid: ${faults[0]}` : "valid"}`;
    [result, download.disabled, element("error").textContent] = [figure, false, ""];
    draw();
  } else if (reply.kind === "download") {
    const href = URL.createObjectURL(new Blob([reply.bytes]));
    Object.assign(document.createElement("a"), { href, download: reply.name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } else {
    [element("error").textContent, element("status").textContent] = [reply.message, ""];
  }
}

worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
  receive(data);
  isBusy = false;
  send();
});
worker.addEventListener("error", () => receive({ kind: "error", message: "The engine could not be started in this browser." }));

/** By pixels to the right and down. */
function move(right: number, down: number): void {
  const [[across, up], zoom] = [camera.axes(), camera.zoom(stage.clientWidth, stage.clientHeight)];
  const along = (axis: number): number => shift[axis] + (right * across[axis] - down * up[axis]) / zoom;
  shift = [along(0), along(1), along(2)];
  compute();
}

/** Whether the pointer is within the picture's box around the second operand. */
function isOnB({ offsetX, offsetY }: PointerEvent): boolean {
  const figure = operands[0] && operands[1]?.figure;
  if (!figure || Array.isArray(figure)) return Boolean(figure);
  const zoom = camera.zoom(stage.clientWidth, stage.clientHeight);
  return [offsetX - stage.clientWidth / 2, stage.clientHeight / 2 - offsetY].every((pointer, side) => {
    const axis = camera.axes()[side];
    let [low, high] = [Infinity, -Infinity];
    for (let at = 0; at < figure.positions.length; at += 3) {
      const place = zoom * axis.reduce((sum, part, k) => sum + part * (figure.positions[at + k] + shift[k] - camera.centre[k]), 0);
      [low, high] = [Math.min(low, place), Math.max(high, place)];
    }
    return low <= pointer && pointer <= high;
  });
}

let drag: { x: number; y: number; movesB: boolean } | undefined;
stage.addEventListener("pointerdown", (event) => {
  drag = { x: event.clientX, y: event.clientY, movesB: isOnB(event) };
  stage.setPointerCapture(event.pointerId);
});
stage.addEventListener("lostpointercapture", () => (drag = undefined));
stage.addEventListener("pointermove", ({ clientX: x, clientY: y }) => {
  if (!drag) return;
  if (drag.movesB) {
    move(x - drag.x, y - drag.y);
  } else if (plane.hidden) {
    camera.azimuth -= (x - drag.x) / 150;
    camera.elevation = Math.max(-1.55, Math.min(1.55, camera.elevation + (y - drag.y) / 150));
  }
  drag = { ...drag, x, y };
  draw();
});
stage.addEventListener("keydown", (event) => {
  const steps: Record<string, [number, number]> = { ArrowLeft: [-8, 0], ArrowRight: [8, 0], ArrowUp: [0, -8], ArrowDown: [0, 8] };
  if (!(event.key in steps) || !operands[0]) return;
  event.preventDefault();
  move(...steps[event.key]);
});
stage.addEventListener("wheel", (event) => {
  event.preventDefault();
  camera.radius *= Math.exp(event.deltaY / 1000);
  draw();
});
new ResizeObserver(draw).observe(stage);

sample.addEventListener("change", () => load({ kind: "sample", name: sample.value }));
element("operations").addEventListener("change", compute);
download.addEventListener("click", () => send({ kind: "download", format: format.value }));

// The first file of the user's replaces the whole sample. A single later one becomes B.
function loadFiles(files: (File | undefined)[]): void {
  if (files.some(Boolean)) load({ kind: "files", files, isFresh: sample.selectedIndex >= 0 });
  sample.selectedIndex = -1;
}
for (const at of [0, 1]) {
  const input = element<HTMLInputElement>(`file-${at}`);
  input.addEventListener("change", () => {
    loadFiles([0, 1].map((slot) => (slot === at ? input.files?.[0] : undefined)));
    input.value = "";
  });
}
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  const files = [...(event.dataTransfer?.files ?? [])].slice(0, 2);
  loadFiles(files.length === 1 && sample.selectedIndex < 0 && operands[0] ? [undefined, files[0]] : files);
});
