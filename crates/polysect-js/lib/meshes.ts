/** Meshes as typed arrays, to the module and back. */

import { textOf } from "./bytes.js";
import type { Part } from "./engine.js";
import { PolysectError } from "./errors.js";

/** So many numbers for each vertex, as in a `BufferAttribute` of three.js. */
export interface Attribute<Numbers = Float32Array> {
  array: Numbers;
  itemSize: number;
}

/** Three coordinates for each vertex, and three indices for each triangle, counter-clockwise from outside. */
export interface Mesh<Numbers = Float32Array> {
  positions: Numbers;
  indices: Uint32Array;
  /** `color` is red, green, blue and opacity, from 0 to 1. A vertex is repeated wherever an attribute jumps. */
  attributes: Record<string, Attribute<Numbers>>;
}

/** Without indices, each three vertices are a triangle. */
export interface MeshLike {
  positions: ArrayLike<number>;
  indices?: ArrayLike<number> | null;
  /** `color` may lack the opacity. `normal` follows transforms. `position` is passed over. */
  attributes?: Record<string, Attribute<ArrayLike<number>>>;
}

/** @internal */
export function partsOf({ positions, indices, attributes = {} }: MeshLike): Part[] {
  const corners = indices ? new Uint32Array(indices) : new Uint32Array(positions.length / 3).map((_, at) => at);
  if (positions.length % 3 || corners.length % 3) {
    throw new PolysectError("input", "a mesh has three numbers for each vertex, and for each triangle");
  }
  const named = Object.entries(attributes).filter(([name]) => name !== "position");
  const parts = named.flatMap(([name, { array, itemSize }]): Part[] => {
    if (!(Number.isInteger(itemSize) && itemSize > 0 && 3 * array.length === itemSize * positions.length)) {
      throw new PolysectError("input", `the attribute "${name}" does not have ${itemSize} numbers for each vertex`);
    }
    return [name, { width: 4, items: [itemSize] }, new Float64Array(array)];
  });
  return [new Float64Array(positions), corners, { width: 4, items: [named.length] }, ...parts];
}

/** @internal */
export function copied(part: DataView): ArrayBuffer {
  return part.buffer.slice(part.byteOffset, part.byteOffset + part.byteLength) as ArrayBuffer;
}

/** @internal */
export function meshOf<Numbers>([positions, indices, ...rest]: DataView[], numbers: (bytes: ArrayBuffer) => Numbers): Mesh<Numbers> {
  const attributes: [string, Attribute<Numbers>][] = [];
  for (let at = 0; at < rest.length; at += 3) {
    attributes.push([textOf(rest[at]), { array: numbers(copied(rest[at + 2])), itemSize: rest[at + 1].getUint32(0, true) }]);
  }
  return { positions: numbers(copied(positions)), indices: new Uint32Array(copied(indices)), attributes: Object.fromEntries(attributes) };
}
