/** The picture: the result, a ghost of the first shape, and the second with a handle that nothing hides. */

import type { MultiPolygon } from "../lib/files.js";
import { Camera } from "./camera.js";
import type { Figure, Operands } from "./messages.js";
import { type Placement, axesOf, mapped, placedBox } from "./placement.js";
import { covers } from "./rays.js";
import { type Body, SpaceView } from "./space.js";
import { type Box, type Vector, along, boxAround, dot, minus } from "./vectors.js";

const HANDLE_PIXELS = 9;
/** A finger is wider than the handle. */
const GRIP_PIXELS = 22;
const AXES: Vector[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const PAINTS = { result: ["#7badeb", "#17427f"], ghost: ["#8893a31a", "#8893a3"], cutter: ["#ff8c0d26", "#d96600"] };

export interface Scene {
  operands?: Operands;
  result?: Figure;
  /** That of the second shape, if there are two. */
  placement?: Placement;
}

/** A figure that is not empty, in its place. */
type Shown = Omit<Body, "surface"> & { box: Box; shape: Figure["shape"] };

export class Stage {
  readonly camera: Camera;
  scene: Scene = {};
  private space?: SpaceView | null;
  private isDue = false;

  constructor(
    readonly element: HTMLElement,
    private readonly canvases: { space: HTMLCanvasElement; plane: HTMLCanvasElement },
    private readonly onTrouble: (message: string) => void,
  ) {
    this.camera = new Camera(element);
    new ResizeObserver(() => this.redraw()).observe(element);
  }

  get isFlat(): boolean {
    return this.scene.operands?.dimension !== 3;
  }

  /** At most once for each frame. */
  redraw(): void {
    if (!this.isDue) requestAnimationFrame(() => this.draw());
    this.isDue = true;
  }

  fit(): void {
    const box = this.box();
    if (box) this.camera.fit(box);
    this.redraw();
  }

  /** Whether the second shape or its handle is at a pixel. */
  isOnSecond(pixel: [number, number]): boolean {
    const { operands, placement } = this.scene;
    if (!operands?.figures[1] || !placement) return false;
    const [x, y] = this.camera.pixelOf(placement.position);
    return Math.hypot(pixel[0] - x, pixel[1] - y) <= GRIP_PIXELS || covers(operands.figures[1], placement, this.camera, pixel);
  }

  private box(): Box | undefined {
    const { operands, result, placement } = this.scene;
    const [first, second] = operands?.figures.map((figure) => figure?.box) ?? [];
    const boxes = [result?.box, first, second && placement ? placedBox(placement, second) : second].filter((box) => box !== undefined);
    return boxes.length > 0 ? boxAround(boxes) : undefined;
  }

  private shown(): Shown[] {
    const { operands, result, placement } = this.scene;
    const [first, second] = operands?.figures ?? [];
    const inPlace = (figure: Figure | undefined, look: Body["look"]): Shown[] =>
      figure?.box ? [{ box: figure.box, shape: figure.shape, position: figure.box.centre, axes: AXES, look }] : [];
    const moved = (own: Shown): Shown => (placement ? { ...own, position: placement.position, axes: axesOf(placement, own.box) } : own);
    // In space, a ghost would flicker on the result's faces.
    const ghost = this.isFlat || !result?.box ? inPlace(first, "ghost") : [];
    return [...ghost, ...inPlace(result, "result"), ...inPlace(second, "cutter").map(moved)];
  }

  private draw(): void {
    this.isDue = false;
    const [shown, box] = [this.shown(), this.box()];
    const [width, height] = [this.element.clientWidth, this.element.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    for (const canvas of Object.values(this.canvases)) {
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    }
    this.canvases.space.hidden = this.isFlat || !box;
    const context = this.canvases.plane.getContext("2d") as CanvasRenderingContext2D;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width / devicePixelRatio, height / devicePixelRatio);
    if (!box) return;
    if (this.isFlat) for (const own of shown) this.drawPolygons(context, own);
    else this.drawSolids(shown, Math.hypot(...minus(box.centre, this.camera.centre)) + Math.hypot(...box.size));
    this.drawMarks(context);
  }

  private drawSolids(shown: Shown[], reach: number): void {
    try {
      if (this.space === undefined) this.space = new SpaceView(this.canvases.space);
    } catch (error) {
      this.space = null;
      this.onTrouble((error as Error).message);
    }
    this.space?.draw(this.camera, shown.map((own) => ({ ...own, surface: own.shape as Body["surface"] })), reach);
  }

  private drawPolygons(context: CanvasRenderingContext2D, { box, shape, position, axes, look }: Shown): void {
    // The canvas has only 32 bits, so map coordinates become pixels here.
    const [left, top] = this.camera.pixelOf(position);
    const [right, up] = this.camera.axes();
    const [[a, b], [c, d]] = AXES.map((axis) => [dot(mapped(axes, axis), right), -dot(mapped(axes, axis), up)].map((x) => x * this.camera.zoom));
    context.beginPath();
    for (const ring of (shape as MultiPolygon).flat()) {
      ring.forEach((point, at) => {
        const [x, y] = [point[0] - box.centre[0], point[1] - box.centre[1]];
        context[at === 0 ? "moveTo" : "lineTo"](left + a * x + c * y, top + b * x + d * y);
      });
    }
    [context.fillStyle, context.strokeStyle] = PAINTS[look];
    [context.lineWidth, context.lineJoin] = [look === "ghost" ? 1 : 1.5, "round"];
    context.fill("evenodd");
    context.stroke();
  }

  /** The handle, and in a corner the directions of the axes. */
  private drawMarks(context: CanvasRenderingContext2D): void {
    const [right, up] = this.camera.axes();
    const corner: Vector = [40, this.element.clientHeight - 40, 0];
    Object.assign(context, { font: "600 12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", lineWidth: 1.5 });
    for (const [axis, colour] of ["#c03535", "#24803a", "#2563b8"].entries()) {
      const way: Vector = [right[axis], -up[axis], 0];
      if (Math.hypot(...way) < 0.2) continue;
      const [tip, label] = [20, 29].map((length) => along(corner, way, length));
      context.strokeStyle = context.fillStyle = colour;
      context.stroke(new Path2D(`M${corner[0]} ${corner[1]}L${tip[0]} ${tip[1]}`));
      context.fillText("xyz"[axis], label[0], label[1]);
    }
    if (!this.scene.placement) return;
    context.beginPath();
    context.arc(...this.camera.pixelOf(this.scene.placement.position), HANDLE_PIXELS, 0, 2 * Math.PI);
    [context.fillStyle, context.strokeStyle, context.lineWidth] = ["#f07c00", "#fff", 2.5];
    context.fill();
    context.stroke();
  }
}
