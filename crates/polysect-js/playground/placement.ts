/** Where the second shape is put. It is scaled and then turned about the middle of its box. */

import { type Box, type Vector, dot, each } from "./vectors.js";

export interface Placement {
  /** Of the middle of its box. */
  position: Vector;
  /** In degrees, about x, then y, then z. */
  turn: Vector;
  /** Of its box, before it is turned. */
  size: Vector;
}

export function asInFile({ centre, size }: Box): Placement {
  return { position: centre, turn: [0, 0, 0], size };
}

/** Quarter turns are exact, so that faces which should be flush are. */
function turned(point: Vector, axis: number, degrees: number): Vector {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  const [sin, cos] = [Math.sin, Math.cos].map((of) => exact(of((degrees * Math.PI) / 180)));
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  return each((own) => (own === u ? cos * point[u] - sin * point[v] : own === v ? sin * point[u] + cos * point[v] : point[own]));
}

/** The images of the three axes. */
export function axesOf({ turn, size }: Placement, box: Box): Vector[] {
  const scaled = (axis: number): Vector => each((own) => (own === axis ? size[axis] / box.size[axis] || 1 : 0));
  return [0, 1, 2].map((axis) => turn.reduce((image, degrees, about) => turned(image, about, degrees), scaled(axis)));
}

/** The image of a vector. */
export function mapped(axes: Vector[], vector: Vector): Vector {
  return each((own) => dot(vector, each((axis) => axes[axis][own])));
}

/** The map from the file's coordinates, column by column. */
export function matrixOf(placement: Placement, box: Box, dimension: number): number[] {
  const axes = axesOf(placement, box);
  const shift = each((axis) => placement.position[axis] - mapped(axes, box.centre)[axis]);
  return [...axes.slice(0, dimension).flatMap((column) => [...column.slice(0, dimension), 0]), ...shift.slice(0, dimension), 1];
}

/** The box around the placed box. */
export function placedBox(placement: Placement, box: Box): Box {
  const lengths = axesOf(placement, box).map((column) => each((axis) => Math.abs(column[axis])));
  return { centre: placement.position, size: mapped(lengths, box.size) };
}
