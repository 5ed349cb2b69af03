/** What the page and its worker say to each other. */

import type { Mesh, MultiPolygon, Vector } from "../lib/solids.js";

export type Operation = "union" | "intersection" | "difference" | "xor";

/** What is drawn: polygons, or triangles. */
export type Figure = MultiPolygon | Mesh;

export interface Operand {
  name: string;
  figure: Figure;
  notes: string[];
}

export type Request =
  | { kind: "sample"; name: string }
  | { kind: "files"; files: (File | undefined)[]; isFresh: boolean }
  | { kind: "compute"; operation: Operation; shift: Vector }
  | { kind: "download"; format: string };

export type Reply =
  | { kind: "ready"; samples: string[] }
  | { kind: "operands"; operands: (Operand | undefined)[] }
  | { kind: "result"; figure: Figure; milliseconds: number; faults: string[] }
  | { kind: "download"; name: string; bytes: Uint8Array<ArrayBuffer> }
  | { kind: "error"; message: string };
