/** Reads, computes and writes, away from the page's thread. Each request says all that it needs, and is answered once. */

import { Drawing, PolysectError, Solid, check, open, write } from "../lib/files.js";
import { figureOf } from "./figures.js";
import { extensionOf } from "./jobs.js";
import type { Operands, Reply, Request, Result, Source, Task } from "./messages.js";
import { matrixOf } from "./placement.js";
import { samples } from "./samples.js";
import { boxBetween } from "./vectors.js";
import { ofError, ofFaults, ofNote, whyEmpty } from "./wording.js";

type Shape = Solid | Drawing;

interface Opened {
  name: string;
  /** What goes into a boolean. */
  shape: Shape;
  notes: string[];
}

/** By their sources' ids. */
const opened = new Map<number, Opened>();
let latest: { key: string; shape: Shape } | undefined;

const measureOf = (shape: Shape): number => (shape instanceof Solid ? shape.volume : shape.area);

/** A solid is made exact once, and not again at each move. One that mending cannot close is repaired. */
function closed(mesh: Solid): Solid {
  try {
    const solid = mesh.union();
    void solid.volume;
    return solid;
  } catch (error) {
    if (error instanceof PolysectError && error.kind === "not-closed") return mesh.repair();
    throw error;
  }
}

async function read({ name, files }: Source, mustRepair: boolean): Promise<Opened> {
  try {
    const [own, ...others] = await Promise.all(files.map((file) => file.arrayBuffer()));
    const companions = Object.fromEntries(others.map((bytes, at) => [files[at + 1].name, bytes]));
    const given = open(own ?? samples[name](), name, { files: companions, repair: true });
    if (given instanceof Drawing || extensionOf(name) === "csg") return { name, shape: given, notes: given.notes };
    const [shape, faults] = [mustRepair ? given.repair() : closed(given), check(given)];
    const notes = [...(faults.length > 0 ? [ofFaults(faults, name)] : []), ...shape.notes];
    return { name, shape, notes: mustRepair && notes.length === 0 ? [`${name}: was valid already, and needed no repair`] : notes };
  } catch (cause) {
    throw new Error(ofError(cause, name), { cause });
  }
}

async function operandsOf({ job, sources }: Task): Promise<(Opened | undefined)[]> {
  for (const id of opened.keys()) if (!sources.some((source) => source?.id === id)) opened.delete(id);
  for (const source of sources) if (source && !opened.has(source.id)) opened.set(source.id, await read(source, job === "repair"));
  const [a, b] = sources.map((source) => source && opened.get(source.id));
  if (a && b && a.shape instanceof Solid !== b.shape instanceof Solid) {
    const [first, second] = [a, b].map((it) => `${it.name} is ${it.shape instanceof Solid ? "a 3D mesh" : "a 2D drawing"}`);
    throw new Error(`${first}, but ${second}. Clear one of them, or choose two of a kind.`);
  }
  return [a, b];
}

/** The second shape as the page shows it. */
function inFrame(b: Shape, a: Shape | undefined): Shape {
  return b instanceof Drawing && a instanceof Drawing ? b.inFrameOf(a) : b;
}

function described([a, b]: (Opened | undefined)[]): Operands {
  const shapes = [a?.shape, b && inFrame(b.shape, a?.shape)];
  const drawings = shapes.filter((shape) => shape instanceof Drawing);
  return {
    dimension: drawings.length > 0 ? 2 : 3,
    isYDown: drawings.some((drawing) => drawing.isYDown),
    millimetresPerUnit: drawings.find((drawing) => drawing.millimetresPerUnit)?.millimetresPerUnit,
    figures: shapes.map((shape) => shape && figureOf(shape)),
  };
}

/** Unless it has been moved, each shape goes into the boolean as the program would take its file. */
function resultOf(task: Task, [a, b]: Opened[]): Shape {
  const key = JSON.stringify({ ...task, sources: task.sources.map((source) => source?.id) });
  if (latest?.key === key) return latest.shape;
  let second = b?.shape;
  if (second && task.placement) {
    second = inFrame(second, a.shape);
    const bounds = second.bounds;
    if (bounds) second = second.transform(matrixOf(task.placement, boxBetween(bounds.min, bounds.max), bounds.min.length));
  }
  const alone = a.shape instanceof Solid ? a.shape : a.shape.union();
  latest = { key, shape: second ? (a.shape as Solid)[task.operation](second as Solid) : alone };
  return latest.shape;
}

function computed(task: Task, operands: Opened[]): Result {
  const [start, before] = [performance.now(), latest?.shape];
  const shape = resultOf(task, operands);
  const [measure, figure, names] = [measureOf(shape), figureOf(shape), operands.map((it) => it.name)];
  // The work on a single file is done as it is read.
  const milliseconds = operands.length > 1 && shape !== before ? performance.now() - start : undefined;
  const notes = [...operands.flatMap((it) => it.notes.map((note) => ofNote(note, it.name))), ...newNotes(shape.notes, operands)];
  if (operands.length > 1 && task.operation === "difference" && figure.box && measure === measureOf(operands[0].shape)) {
    notes.push("B does not reach into A, so nothing was cut. Drag B onto A, or press “Centre on A”.");
  }
  return {
    figure,
    size: figure.box?.size ?? [0, 0, 0],
    measure,
    count: Array.isArray(figure.shape) ? figure.shape.length : figure.shape.indices.length / 3,
    milliseconds,
    whyEmpty: figure.box ? undefined : whyEmpty(task.operation, names, operands.map((it) => !it.shape.bounds)),
    notes: [...new Set(notes)],
  };
}

function newNotes(notes: string[], operands: Opened[]): string[] {
  return notes.filter((note) => !operands.some((it) => it.notes.includes(note))).map((note) => ofNote(note, "The result"));
}

async function answer(request: Request): Promise<Reply> {
  const slots = await operandsOf(request.task);
  const operands = slots.filter((it) => it !== undefined);
  if (request.kind === "write") {
    const notes: string[] = [];
    const bytes = write(resultOf(request.task, operands), request.format, { onNote: (note) => notes.push(note) });
    return { kind: "write", bytes, notes: newNotes(notes, operands) };
  }
  return request.kind === "open" ? { kind: "open", operands: described(slots) } : { kind: "compute", result: computed(request.task, operands) };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(data)
    .catch((error: unknown): Reply => ({ kind: "error", message: ofError(error) }))
    .then((reply) => postMessage(reply));
});
