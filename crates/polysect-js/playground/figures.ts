/** Shapes as the page draws them. */

import { Drawing, type Solid } from "../lib/files.js";
import type { Figure, Surface } from "./messages.js";
import { boxBetween } from "./vectors.js";

/** Faces that meet at more than about 25 degrees have a crease between them. */
const CREASE_COSINE = 0.9;
/** More triangles than this are too fine for lines. */
const MOST_CREASED = 200_000;

function creasesOf(positions: Float64Array, indices: Uint32Array): Uint32Array {
  if (indices.length > 3 * MOST_CREASED) return new Uint32Array();
  const normals = new Float32Array(indices.length);
  const side = (corner: number, to: number, axis: number): number => positions[3 * indices[corner + to] + (axis % 3)] - positions[3 * indices[corner] + (axis % 3)];
  for (let at = 0; at < indices.length; at += 3) {
    const area = [0, 1, 2].map((axis) => side(at, 1, axis + 1) * side(at, 2, axis + 2) - side(at, 1, axis + 2) * side(at, 2, axis + 1));
    normals.set(area.map((part) => part / Math.hypot(...area)), at);
  }
  const [waiting, ends, count] = [new Map<number, number>(), [] as number[], positions.length / 3];
  for (let corner = 0; corner < indices.length; corner++) {
    const own = corner - (corner % 3);
    const [from, to] = [indices[corner], indices[own + ((corner + 1) % 3)]];
    const other = waiting.get(to * count + from);
    if (other === undefined) {
      waiting.set(from * count + to, own);
      continue;
    }
    waiting.delete(to * count + from);
    const cosine = normals[own] * normals[other] + normals[own + 1] * normals[other + 1] + normals[own + 2] * normals[other + 2];
    if (cosine < CREASE_COSINE) ends.push(from, to);
  }
  return new Uint32Array(ends);
}

export function figureOf(shape: Solid | Drawing): Figure {
  const bounds = shape.bounds;
  const box = bounds && boxBetween(bounds.min, bounds.max);
  if (shape instanceof Drawing) return { box, shape: shape.toCoordinates() };
  const { positions: exact, indices, attributes } = shape.toMesh64();
  const positions = new Float32Array(exact.map((x, at) => x - (box?.centre[at % 3] ?? 0)));
  const surface: Surface = { positions, indices, creases: creasesOf(exact, indices) };
  if (attributes.color?.itemSize === 4) surface.colours = new Float32Array(attributes.color.array);
  return { box, shape: surface };
}
