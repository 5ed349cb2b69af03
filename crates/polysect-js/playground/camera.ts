/** An orthographic view. Pixels are those of CSS, from the stage's upper left corner. */

import { type Box, type Vector, along, dot, minus } from "./vectors.js";

/** Azimuth and elevation, in degrees. */
export const VIEWS = { corner: [32, 30], top: [0, 90], front: [0, 0], side: [90, 0] } as const;
export type ViewName = keyof typeof VIEWS;

export class Camera {
  centre: Vector = [0, 0, 0];
  /** That of the ball which just fits the stage. */
  radius = 1;
  azimuth = 0;
  elevation = 90;
  isYDown = false;

  constructor(private readonly stage: HTMLElement) {}

  look(view: ViewName): void {
    [this.azimuth, this.elevation] = VIEWS[view];
  }

  /** To the right, up, and to the viewer. */
  axes(): [Vector, Vector, Vector] {
    const angles = [this.azimuth, this.elevation].map((degrees) => (degrees * Math.PI) / 180);
    const [sin, cos, rise, run] = angles.flatMap((angle) => [Math.sin(angle), Math.cos(angle)]).map((x) => (Math.abs(x) < 1e-12 ? 0 : x));
    const sense = this.isYDown ? -1 : 1;
    return [[cos, sin, 0], [-rise * sin, sense * rise * cos, run], [run * sin, -run * cos, rise]];
  }

  /** Pixels to a unit of length. */
  get zoom(): number {
    return Math.max(1, Math.min(this.stage.clientWidth, this.stage.clientHeight)) / (2.2 * this.radius);
  }

  fit({ centre, size }: Box): void {
    [this.centre, this.radius] = [centre, Math.hypot(...size) / 2 || 1];
  }

  pixelOf(point: Vector): [number, number] {
    const [right, up] = this.axes().map((axis) => this.zoom * dot(minus(point, this.centre), axis));
    return [this.stage.clientWidth / 2 + right, this.stage.clientHeight / 2 - up];
  }

  /** The point at a pixel, as deep as the centre is. */
  pointAt(x: number, y: number): Vector {
    return this.shifted(this.centre, x - this.stage.clientWidth / 2, y - this.stage.clientHeight / 2);
  }

  /** By pixels to the right and down. */
  shifted(point: Vector, right: number, down: number): Vector {
    const [across, up] = this.axes();
    return along(along(point, across, right / this.zoom), up, -down / this.zoom);
  }

  pan(right: number, down: number): void {
    this.centre = this.shifted(this.centre, -right, -down);
  }

  orbit(right: number, down: number): void {
    this.azimuth -= 0.4 * right;
    this.elevation = Math.max(-90, Math.min(90, this.elevation + 0.4 * down));
  }

  /** What is at the pixel stays there. */
  magnify(factor: number, x = this.stage.clientWidth / 2, y = this.stage.clientHeight / 2): void {
    const fixed = this.pointAt(x, y);
    this.radius /= factor;
    this.centre = along(fixed, minus(this.centre, fixed), 1 / factor);
  }
}
