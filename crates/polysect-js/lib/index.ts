/** Booleans and offsets of polygons. Operands need not be valid, and results are. */

import { encoded } from "./bytes.js";
import type { Part } from "./engine.js";
import { boolean, engine } from "./plane.js";
import { type Geom, type MultiPolygon, type Path, flattened, nested } from "./rings.js";

export { type ErrorKind, PolysectError } from "./errors.js";
export type { Geom, MultiPolygon, Pair, Path, Polygon, Ring } from "./rings.js";

export interface BooleanOptions {
  /**
   * Which points an operand covers. By `auto`, the default, the rings of one polygon count by the even-odd rule, and
   * polygons are united. The others count how often all of its rings wind around a point, counter-clockwise.
   */
  fill?: "auto" | "evenodd" | "nonzero" | "positive" | "negative";
}

/** Any number of operands, and perhaps options after them. */
export type Others = Geom[] | [...Geom[], BooleanOptions];

const [UNION, INTERSECTION, DIFFERENCE, XOR, AUTO] = ["union", "intersection", "difference", "xor", "auto"].map(encoded);

function combined(operation: Part, first: Geom, others: Others): MultiPolygon {
  const last = others[others.length - 1];
  // An object with other keys, such as a whole GeoJSON geometry, is a mistaken operand.
  const hasOptions = typeof last === "object" && last !== null && !Array.isArray(last) && Object.keys(last).every((key) => key === "fill");
  if (!hasOptions) return boolean(operation, AUTO, [first, ...(others as Geom[])]);
  return boolean(operation, (last as BooleanOptions).fill ?? AUTO, [first, ...(others.slice(0, -1) as Geom[])]);
}

/** What any of them covers. Of one, that dissolves and repairs it. */
export function union(geom: Geom, ...others: Others): MultiPolygon {
  return combined(UNION, geom, others);
}

/** What all of them cover. */
export function intersection(geom: Geom, ...others: Others): MultiPolygon {
  return combined(INTERSECTION, geom, others);
}

/** What the first covers and no other does. */
export function difference(subject: Geom, ...others: Others): MultiPolygon {
  return combined(DIFFERENCE, subject, others);
}

/** What an odd number of them cover. */
export function xor(geom: Geom, ...others: Others): MultiPolygon {
  return combined(XOR, geom, others);
}

export interface OffsetOptions {
  /** How far the border may stray from the true one. The default is a thousandth of the distance. */
  accuracy?: number;
  /** What fills the gap at a corner. The default is `round`. */
  join?: "round" | "mitre" | "bevel";
  /** A mitre is cut off at so many distances from its corner. The default is 5. */
  mitreLimit?: number;
  /** How a path ends. The default is `round`. */
  cap?: "round" | "flat" | "square";
}

function grown(name: string, geom: Geom, distance: number, options: OffsetOptions): MultiPolygon {
  const { join = "round", cap = "round", accuracy, mitreLimit } = options;
  const numbers = [distance, accuracy, mitreLimit].map((it) => new Float64Array(it === undefined ? [] : [it]));
  return nested(engine.call([name, ...flattened(geom, name === "offsetPaths"), join, cap, ...numbers]));
}

/** All points within a distance or, for a negative one, those at least so deep inside. */
export function offset(geom: Geom, distance: number, options: OffsetOptions = {}): MultiPolygon {
  return grown("offset", geom, distance, options);
}

/** All points within a distance of some lines. A line of one point gives a disc. */
export function offsetPaths(paths: readonly Path[], distance: number, options: OffsetOptions = {}): MultiPolygon {
  return grown("offsetPaths", [paths], distance, options);
}

export default { union, intersection, difference, xor, offset, offsetPaths };
