/**
 * A drop-in for the `polygon-clipping` package, with its answers: a polygon is its outline less its holes, and each ring
 * covers what it winds around.
 */

import { PolysectError } from "./errors.js";
import { boolean } from "./plane.js";
import type { Geom as Operand, MultiPolygon, Pair, Polygon, Ring } from "./rings.js";

export type { MultiPolygon, Pair, Polygon, Ring } from "./rings.js";
export type Geom = Polygon | MultiPolygon;

const compare = (a: Pair, b: Pair): number => a[0] - b[0] || a[1] - b[1];

/** That package sweeps from the left, so each ring starts at its leftmost corner, and they come in that order. */
function fromTheLeft(ring: Ring): Ring {
  const start = ring.reduce((least, point, at) => (compare(point, ring[least]) < 0 ? at : least), 0);
  return start === 0 ? ring : [...ring.slice(start, -1), ...ring.slice(0, start), [...ring[start]]];
}

function clipped(operation: string, geoms: Operand[]): MultiPolygon {
  try {
    const polygons = boolean(operation, "polygon-clipping", geoms).map((rings) => {
      const [outline, ...holes] = rings.map(fromTheLeft);
      return [outline, ...holes.sort((a, b) => compare(a[0], b[0]))];
    });
    return polygons.sort((a, b) => compare(a[0][0], b[0][0]));
  } catch (error) {
    if (!(error instanceof PolysectError && error.kind === "input")) throw error;
    throw new PolysectError("input", "Input geometry is not a valid Polygon or MultiPolygon", error.reason);
  }
}

/** What any of them covers. */
export function union(geom: Operand, ...geoms: Operand[]): MultiPolygon {
  return clipped("union", [geom, ...geoms]);
}

/** What all of them cover. */
export function intersection(geom: Operand, ...geoms: Operand[]): MultiPolygon {
  return clipped("intersection", [geom, ...geoms]);
}

/** What the first covers and no other does. */
export function difference(subjectGeom: Operand, ...clipGeoms: Operand[]): MultiPolygon {
  return clipped("difference", [subjectGeom, ...clipGeoms]);
}

/** What an odd number of them cover. */
export function xor(geom: Operand, ...geoms: Operand[]): MultiPolygon {
  return clipped("xor", [geom, ...geoms]);
}

export default { union, intersection, difference, xor };
