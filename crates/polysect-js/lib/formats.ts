/** Shapes from files and to them. The first call loads the module that has the formats, which then does all work on solids. */

import { encoded } from "./bytes.js";
import type { Part } from "./engine.js";
import { copied } from "./meshes.js";
import { binary } from "./modules/files.js";
import { ask, insist, step } from "./recipe.js";
import type { Geom, MultiPolygon } from "./rings.js";
import { Drawing, Solid, figuresOf, stepOf } from "./shapes.js";

/** About how many bytes a triangle takes in a file. */
const TRIANGLE_BYTES = 40;

export type Contents = Uint8Array | ArrayBuffer | string;

export interface OpenOptions {
  /** By their names, the files that this one refers to: materials, textures, buffers, and a model's imports and fonts. */
  files?: Record<string, Contents>;
  /** Whether the open meshes in a model are repaired, instead of refused. */
  repair?: boolean;
}

export interface WriteOptions {
  /** Whether SVG and DXF have arcs where vertices follow a circle. */
  arcs?: boolean;
  /** Is told of what the format cannot hold, and of the shape's own notes. */
  onNote?: (note: string) => void;
}

/** They are copied, since the step may run again. */
function bytesOf(contents: Contents): Uint8Array {
  if (typeof contents === "string") return encoded(contents);
  return ArrayBuffer.isView(contents) ? new Uint8Array(contents) : new Uint8Array(contents.slice(0));
}

function named(format: string): string {
  return `file.${format.replace(/^\.+/, "")}`;
}

/**
 * The shape in a file, as the program reads it. The extension of the name tells the format: stl, obj, off, ply, 3mf, glb,
 * gltf, svg, dxf, geojson, wkt, or OpenSCAD's csg.
 */
export function open(contents: Contents, name: string, { files = {}, repair = false }: OpenOptions = {}): Solid | Drawing {
  insist(binary);
  const [bytes, others] = [bytesOf(contents), Object.entries(files)];
  const counts = [Number(repair), others.length].map((count): Part => ({ width: 4, items: [count] }));
  const parts = [name, bytes, ...counts, ...others.flatMap(([own, other]) => [own, bytesOf(other)])];
  const made = step("read", [], parts, bytes.length / TRIANGLE_BYTES);
  const figures = figuresOf(made);
  return figures.dimension === 2 ? new Drawing(made, figures) : new Solid(made, figures);
}

/** The same for a format by its extension. Of a 2D file it gives the bare coordinates. */
export function read(contents: Contents, format: string): Solid | MultiPolygon {
  const shape = open(contents, named(format));
  return shape instanceof Drawing ? shape.toCoordinates() : shape;
}

/** The bytes of a file in one of the formats of {@link open}, but for gltf and csg. */
export function write(shape: Solid | Drawing | Geom, format: string, { arcs = false, onNote }: WriteOptions = {}): ReturnType<Uint8Array["slice"]> {
  insist(binary);
  const { reply, notes } = ask(arcs ? "arcs" : "write", stepOf(shape), named(format));
  const bytes = new Uint8Array(copied(reply[0]));
  for (const note of notes) onNote?.(note);
  return bytes;
}
