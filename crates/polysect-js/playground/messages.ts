/** What the page and its worker say to each other. */

import type { MultiPolygon } from "../lib/files.js";
import type { Placement } from "./placement.js";
import type { Box, Vector } from "./vectors.js";

export type JobName = "cut" | "repair" | "render" | "combine";
export type Operation = "union" | "intersection" | "difference" | "xor";

/** What a slot holds. */
export interface Source {
  id: number;
  name: string;
  /** The file, and those that it may refer to. A sample has none. */
  files: File[];
}

/** Triangles to draw. Their coordinates start at the middle of their figure's box, where 32 bits are enough. */
export interface Surface {
  positions: Float32Array;
  indices: Uint32Array;
  /** The ends of the sharp edges. */
  creases: Uint32Array;
  /** Four numbers for each vertex. */
  colours?: Float32Array;
}

export interface Figure {
  /** An empty figure has none. */
  box?: Box;
  shape: Surface | MultiPolygon;
}

/** The slots' shapes, in the frame of the first. */
export interface Operands {
  dimension: 2 | 3;
  isYDown: boolean;
  millimetresPerUnit?: number;
  figures: (Figure | undefined)[];
}

export interface Result {
  figure: Figure;
  size: Vector;
  /** The volume or the area. */
  measure: number;
  /** Of triangles or polygons. */
  count: number;
  milliseconds?: number;
  /** Set if it is empty. */
  whyEmpty?: string;
  notes: string[];
}

export interface Task {
  job: JobName;
  sources: (Source | undefined)[];
  operation: Operation;
  /** Without one, the second shape is where its file has it. */
  placement?: Placement;
}

export type Request = { kind: "open" | "compute"; task: Task } | { kind: "write"; task: Task; format: string };

export type Reply =
  | { kind: "open"; operands: Operands }
  | { kind: "compute"; result: Result }
  | { kind: "write"; bytes: Uint8Array<ArrayBuffer>; notes: string[] }
  | { kind: "error"; message: string };
