/** Mouse, touch and keyboard on the stage. */

import { VIEWS, type ViewName } from "./camera.js";
import type { Placement } from "./placement.js";
import { landing } from "./rays.js";
import type { Stage } from "./stage.js";

/** A pointer that slips by less than this has not dragged the second shape. */
const SLIP_PIXELS = 5;
const KEY_PIXELS = 24;
const ZOOM_STEP = 1.25;
const ARROWS: Record<string, [number, number]> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

type Pixel = [number, number];

/** Does what a button of the stage names. */
export function command(stage: Stage, name: string): void {
  if (name === "fit") stage.fit();
  else if (name === "in" || name === "out") stage.camera.magnify(name === "in" ? ZOOM_STEP : 1 / ZOOM_STEP);
  else if (!stage.isFlat) stage.camera.look(name as ViewName);
  stage.redraw();
}

/** `onMove` is told of each new place of the second shape, and whether that starts a drag. */
export function listen(stage: Stage, onMove: (placement: Placement, isStart: boolean) => void): void {
  const { element, camera } = stage;
  const pointers = new Map<number, Pixel>();
  let grip: { from: Pixel; placement: Placement; hasMoved: boolean } | undefined;
  const pixelOf = ({ clientX, clientY }: MouseEvent): Pixel => {
    const { left, top } = element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };

  element.addEventListener("pointerdown", (event) => {
    const [from, placement] = [pixelOf(event), stage.scene.placement];
    pointers.set(event.pointerId, from);
    element.setPointerCapture(event.pointerId);
    const mayGrip = pointers.size === 1 && event.button === 0 && !event.shiftKey;
    grip = placement && mayGrip && stage.isOnSecond(from) ? { from, placement, hasMoved: false } : undefined;
  });
  for (const name of ["pointerup", "pointercancel"] as const) {
    element.addEventListener(name, (event) => {
      pointers.delete(event.pointerId);
      grip = undefined;
    });
  }
  element.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pixelOf(event)];
    if (!before) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    const [right, down] = [now[0] - before[0], now[1] - before[1]];
    if (other) {
      const [old, spread] = [before, now].map(([x, y]) => Math.max(1, Math.hypot(x - other[0], y - other[1])));
      camera.pan(right / 2, down / 2);
      camera.magnify(spread / old, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
    } else if (grip) {
      const [x, y] = [now[0] - grip.from[0], now[1] - grip.from[1]];
      const [first, second] = stage.scene.operands?.figures ?? [];
      if (!second?.box || (!grip.hasMoved && Math.hypot(x, y) < SLIP_PIXELS)) return;
      const position = landing(first, second.box, grip.placement, camera, camera.shifted(grip.placement.position, x, y));
      onMove({ ...grip.placement, position }, !grip.hasMoved);
      grip.hasMoved = true;
    } else if (stage.isFlat || event.shiftKey || event.buttons > 1) {
      camera.pan(right, down);
    } else {
      camera.orbit(right, down);
    }
    stage.redraw();
  });
  element.addEventListener("contextmenu", (event) => event.preventDefault());
  element.addEventListener("dblclick", () => stage.fit());
  element.addEventListener("wheel", (event) => {
    event.preventDefault();
    // Some browsers count in lines.
    camera.magnify(Math.exp(-(event.deltaY * (event.deltaMode ? 30 : 1)) / 600), ...pixelOf(event));
    stage.redraw();
  });
  element.addEventListener("keydown", (event) => {
    const views = Object.fromEntries(Object.keys(VIEWS).map((view, at) => [at + 1, view]));
    const name = ({ ...views, f: "fit", "+": "in", "=": "in", "-": "out" } as Record<string, string>)[event.key.toLowerCase()];
    if (event.ctrlKey || event.metaKey || event.altKey || !(name || event.key in ARROWS)) return;
    event.preventDefault();
    if (name) return command(stage, name);
    const [right, down] = ARROWS[event.key];
    camera[stage.isFlat || event.shiftKey ? "pan" : "orbit"](KEY_PIXELS * right, KEY_PIXELS * down);
    stage.redraw();
  });
}
