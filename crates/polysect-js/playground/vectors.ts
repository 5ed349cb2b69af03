/** Points and boxes in space. Those of a drawing have z = 0. */

export type Vector = readonly [number, number, number];

export interface Box {
  centre: Vector;
  size: Vector;
}

export const each = (value: (axis: number) => number): Vector => [value(0), value(1), value(2)];
export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vector, b: Vector): Vector => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const along = (from: Vector, way: Vector, length: number): Vector => each((axis) => from[axis] + length * way[axis]);
export const unit = (a: Vector): Vector => each((axis) => a[axis] / Math.hypot(...a));

export function boxBetween(low: readonly number[], high: readonly number[]): Box {
  return { centre: each((axis) => ((low[axis] ?? 0) + (high[axis] ?? 0)) / 2), size: each((axis) => (high[axis] ?? 0) - (low[axis] ?? 0)) };
}

export function boxAround(boxes: Box[]): Box {
  const ends = (sense: number, axis: number): number[] => boxes.map(({ centre, size }) => centre[axis] + (sense * size[axis]) / 2);
  return boxBetween(each((axis) => Math.min(...ends(-1, axis))), each((axis) => Math.max(...ends(1, axis))));
}

/** The length of a box's shadow on a line. */
export function widthAlong({ size }: Box, way: Vector): number {
  return dot(size, each((axis) => Math.abs(way[axis])));
}
