/** Reads, computes and writes, away from the page's thread. It answers each request once. */

import * as plane from "../lib/index.js";
import { type MultiPolygon, PolysectError, Solid, type Vector, check, read, write } from "../lib/solid.js";
import type { Operand, Operation, Reply, Request } from "./messages.js";
import { samples } from "./samples.js";

type Shape = Solid | MultiPolygon;

let loaded: ((Operand & { shape: Shape }) | undefined)[] = [];
let result: Shape = [];

/** A mesh that mending cannot close is repaired. */
function closed(mesh: Solid): Solid {
  try {
    const solid = mesh.union();
    solid.toMesh64();
    return solid;
  } catch (error) {
    if (error instanceof PolysectError && error.kind === "not-closed") return mesh.repair();
    throw error;
  }
}

async function open(file: File): Promise<Operand & { shape: Shape }> {
  try {
    const given = read(new Uint8Array(await file.arrayBuffer()), file.name.split(".").pop() ?? "");
    if (!(given instanceof Solid)) return { name: file.name, shape: given, figure: given, notes: [] };
    const shape = closed(given);
    const notes = [...given.notes, ...shape.notes].map((note) => note.replace(/^(operand 0|the file): /, ""));
    return { name: file.name, shape, figure: shape.toMesh(), notes };
  } catch (cause) {
    throw new Error(`${file.name}: ${(cause as Error).message}`, { cause });
  }
}

/** A file of another dimension than the one that stays takes its place alone. */
async function load(files: (File | undefined)[], kept: typeof loaded): Promise<Reply> {
  const opened = await Promise.all([0, 1].map(async (at) => files[at] && open(files[at])));
  const dimensions = new Set(opened.flatMap((it) => (it ? [it.shape instanceof Solid] : [])));
  if (dimensions.size > 1) throw new Error("One file is 2D and the other 3D. Both must have one dimension.");
  loaded = opened.map((it, at) => it ?? (kept[at] && dimensions.has(kept[at].shape instanceof Solid) ? kept[at] : undefined));
  return { kind: "operands", operands: loaded.map((it) => it && { name: it.name, figure: it.figure, notes: it.notes }) };
}

function compute(operation: Operation, shift: Vector): Reply {
  const start = performance.now();
  const [a, ...others] = loaded.flatMap((it, at): Shape[] => {
    if (!it || at === 0) return it ? [it.shape] : [];
    if (it.shape instanceof Solid) return [it.shape.translate(shift)];
    return [it.shape.map((rings) => rings.map((ring) => ring.map(([x, y]): plane.Pair => [x + shift[0], y + shift[1]])))];
  });
  result = a instanceof Solid ? a[operation](others as Solid[]) : plane[operation](a, ...(others as MultiPolygon[]));
  const figure = result instanceof Solid ? result.toMesh() : result;
  const milliseconds = performance.now() - start;
  return { kind: "result", figure, milliseconds, faults: check(Array.isArray(figure) ? figure : Solid.fromMesh(figure)) };
}

async function answer(request: Request): Promise<Reply> {
  switch (request.kind) {
    case "sample":
      return load(samples[request.name](), []);
    case "files":
      return load(request.files, request.isFresh ? [] : loaded);
    case "compute":
      return compute(request.operation, request.shift);
    case "download":
      return { kind: "download", name: `result.${request.format}`, bytes: write(result, request.format) };
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  void answer(data)
    .catch((error: Error): Reply => ({ kind: "error", message: error.message }))
    .then((reply) => postMessage(reply));
});
postMessage({ kind: "ready", samples: Object.keys(samples) } satisfies Reply);
