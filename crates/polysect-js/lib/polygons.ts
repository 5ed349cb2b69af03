/** Booleans and offsets of polygons. Operands need not be valid, and results are. */

import { planeEngine } from "./engine.js";
import { type Geom, type MultiPolygon, type Path, flattened, nested } from "./rings.js";

export { type ErrorKind, PolysectError } from "./engine.js";
export type { Geom, MultiPolygon, Pair, Path, Polygon, Ring } from "./rings.js";

function boolean(operation: string, geoms: Geom[]): MultiPolygon {
  return nested(planeEngine.call([operation, ...flattened(geoms)]));
}

/** What any of them covers. Of one, that dissolves and repairs it. */
export function union(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean("union", [geom, ...others]);
}

/** What all of them cover. */
export function intersection(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean("intersection", [geom, ...others]);
}

/** What the first covers and no other does. */
export function difference(subject: Geom, ...others: Geom[]): MultiPolygon {
  return boolean("difference", [subject, ...others]);
}

/** What an odd number of them cover. */
export function xor(geom: Geom, ...others: Geom[]): MultiPolygon {
  return boolean("xor", [geom, ...others]);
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
  return nested(planeEngine.call([name, ...flattened([geom], name === "offsetPaths"), join, cap, ...numbers]));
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
