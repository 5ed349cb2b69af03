/** Booleans and offsets of polygons. Operands need not be valid, and results are. */

import { type Part, encoded, planeEngine } from "./engine.js";
import { type Geom, type MultiPolygon, type Path, flattened, nested } from "./rings.js";

export { type ErrorKind, PolysectError } from "./engine.js";
export type { Geom, MultiPolygon, Pair, Path, Polygon, Ring } from "./rings.js";

const [UNION, INTERSECTION, DIFFERENCE, XOR] = ["union", "intersection", "difference", "xor"].map(encoded);

function boolean(operation: Part, geoms: Geom[]): MultiPolygon {
  const request = [operation];
  for (const geom of geoms) request.push(...flattened(geom));
  return nested(planeEngine.call(request));
}

/** What any of them covers. Of one, that dissolves and repairs it. */
export function union(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean(UNION, [geom, ...others]);
}

/** What all of them cover. */
export function intersection(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean(INTERSECTION, [geom, ...others]);
}

/** What the first covers and no other does. */
export function difference(subject: Geom, ...others: Geom[]): MultiPolygon {
  return boolean(DIFFERENCE, [subject, ...others]);
}

/** What an odd number of them cover. */
export function xor(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean(XOR, [geom, ...others]);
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
  return nested(planeEngine.call([name, ...flattened(geom, name === "offsetPaths"), join, cap, ...numbers]));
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
