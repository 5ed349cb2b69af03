/** What is under the pointer, and where a dragged cutter goes. */

import type { Camera } from "./camera.js";
import type { Figure, Surface } from "./messages.js";
import { type Placement, axesOf, placedBox } from "./placement.js";
import { type Box, type Vector, along, cross, dot, each, minus, unit, widthAlong } from "./vectors.js";

interface Hit {
  /** How far along the line, which may be backwards. */
  length: number;
  normal: Vector;
}

/** All triangles that a line passes through, in its order. */
function hits({ positions, indices }: Surface, from: Vector, way: Vector): Hit[] {
  const across = unit(cross(way, Math.abs(way[0]) < Math.abs(way[2]) ? [1, 0, 0] : [0, 0, 1]));
  const [xs, ys] = [across, unit(cross(way, across))].map(([x, y, z]) => {
    const [start, all] = [dot(from, [x, y, z]), new Float64Array(positions.length / 3)];
    return all.map((_, at) => x * positions[3 * at] + y * positions[3 * at + 1] + z * positions[3 * at + 2] - start);
  });
  const found: Hit[] = [];
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [indices[at], indices[at + 1], indices[at + 2]];
    const [u, v, w] = [xs[a] * ys[b] - xs[b] * ys[a], xs[b] * ys[c] - xs[c] * ys[b], xs[c] * ys[a] - xs[a] * ys[c]];
    if (Math.min(u, v, w) < 0 === Math.max(u, v, w) > 0) continue;
    const [first, second, third] = [a, b, c].map((vertex) => each((axis) => positions[3 * vertex + axis]));
    const normal = unit(cross(minus(second, first), minus(third, first)));
    found.push({ length: dot(minus(first, from), normal) / dot(way, normal), normal });
  }
  return found.filter((hit) => Number.isFinite(hit.length)).sort((a, b) => a.length - b.length);
}

function away(camera: Camera): Vector {
  return each((axis) => -camera.axes()[2][axis]);
}

/** Whether a placed figure covers a pixel. */
export function covers({ box, shape }: Figure, placement: Placement, camera: Camera, [x, y]: [number, number]): boolean {
  if (!box) return false;
  // The placed axes are at right angles, so each alone undoes its part of the map.
  const axes = axesOf(placement, box);
  const undone = (vector: Vector): Vector => each((axis) => dot(vector, axes[axis]) / dot(axes[axis], axes[axis]));
  const local = undone(minus(camera.pointAt(x, y), placement.position));
  if (!Array.isArray(shape)) return hits(shape, local, undone(away(camera))).length > 0;
  const [px, py] = along(local, box.centre, 1);
  const crossings = shape.flat().flatMap((ring) =>
    ring.slice(1).filter(([bx, by], at) => {
      const [ax, ay] = ring[at];
      return ay > py !== by > py && px < ax + ((py - ay) * (bx - ax)) / (by - ay);
    }),
  );
  return crossings.length % 2 === 1;
}

/**
 * Where a cutter goes whose middle is dragged to a point of the picture, which leaves its depth open. It sinks into the
 * part that is seen there: halfway through the wall if it is long enough to pierce that, and else by half of itself.
 */
export function landing(part: Figure | undefined, cutter: Box, placement: Placement, camera: Camera, wanted: Vector): Vector {
  if (!part?.box || Array.isArray(part.shape)) return wanted;
  const [way, placed] = [away(camera), placedBox(placement, cutter)];
  // Along an axis, a depth that already cuts is one that the visitor has chosen.
  const isAlongAxis = way.filter((x) => x !== 0).length === 1;
  const gap = Math.abs(dot(minus(wanted, part.box.centre), way)) - (widthAlong(placed, way) + widthAlong(part.box, way)) / 2;
  const [entry] = isAlongAxis && gap < 0 ? [] : hits(part.shape, minus(wanted, part.box.centre), way);
  if (!entry) return wanted;
  const [surface, inwards] = [along(wanted, way, entry.length), each((axis) => -entry.normal[axis])];
  const exit = hits(part.shape, minus(surface, part.box.centre), inwards).find((hit) => hit.length > 0 && dot(hit.normal, inwards) > 0);
  return along(surface, inwards, exit && exit.length <= widthAlong(placed, inwards) ? exit.length / 2 : 0);
}
