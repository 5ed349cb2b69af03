/** An orthographic view of a ball around the operands. */

import type { Vector } from "../lib/solids.js";
import type { Figure } from "./messages.js";

export class Camera {
  centre: Vector = [0, 0, 0];
  radius = 1;
  azimuth = 0;
  elevation = 0;

  frame(figures: Figure[]): void {
    const [low, high] = [Infinity, -Infinity].map((start) => [start, start, start]);
    const take = (x: number, axis: number): void => {
      [low[axis], high[axis]] = [Math.min(low[axis], x), Math.max(high[axis], x)];
    };
    for (const figure of figures) {
      if (Array.isArray(figure)) figure.flat(2).forEach(([x, y]) => [x, y, 0].forEach(take));
      else figure.positions.forEach((x, at) => take(x, at % 3));
    }
    const radius = Math.hypot(...high.map((x, axis) => x - low[axis])) / 2;
    const middle = (axis: number): number => (low[axis] + high[axis]) / 2 || 0;
    this.centre = [middle(0), middle(1), middle(2)];
    this.radius = Number.isFinite(radius) && radius > 0 ? radius : 1;
    [this.azimuth, this.elevation] = Array.isArray(figures[0]) ? [0, Math.PI / 2] : [0.55, 0.5];
  }

  /** To the right, up, and to the viewer. */
  axes(): [Vector, Vector, Vector] {
    const [sin, cos, rise, run] = [Math.sin(this.azimuth), Math.cos(this.azimuth), Math.sin(this.elevation), Math.cos(this.elevation)];
    return [
      [cos, sin, 0],
      [-rise * sin, rise * cos, run],
      [run * sin, -run * cos, rise],
    ];
  }

  /** Pixels to a unit of length. */
  zoom(width: number, height: number): number {
    return Math.min(width, height) / (2.1 * this.radius);
  }
}
