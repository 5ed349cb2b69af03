/** Draws a result, and the second operand as a ghost over it. */

import type { Mesh, MultiPolygon, Vector } from "../lib/solids.js";
import type { Camera } from "./camera.js";

function fit(canvas: HTMLCanvasElement): [number, number] {
  [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  return [canvas.width, canvas.height];
}

export function drawPlane(canvas: HTMLCanvasElement, camera: Camera, result: MultiPolygon, ghost: MultiPolygon, shift: Vector): void {
  const [width, height] = fit(canvas);
  const [context, zoom] = [canvas.getContext("2d"), camera.zoom(width, height)];
  if (!context) return;
  const draw = (polygons: MultiPolygon, [dx, dy]: Vector, fill: string, stroke: string): void => {
    context.beginPath();
    for (const ring of polygons.flat()) {
      ring.forEach(([x, y], at) => {
        const place = [width / 2 + (x + dx - camera.centre[0]) * zoom, height / 2 - (y + dy - camera.centre[1]) * zoom] as const;
        if (at === 0) context.moveTo(...place);
        else context.lineTo(...place);
      });
    }
    [context.fillStyle, context.strokeStyle, context.lineWidth] = [fill, stroke, 1.5 * devicePixelRatio];
    context.fill("evenodd");
    context.stroke();
  };
  draw(ghost, shift, "#e8890c22", "#e8890c99");
  draw(result, [0, 0, 0], "#6ea3e6", "#1d4f94");
}

const VERTEX = `#version 300 es
in vec3 position; uniform mat3 axes; uniform vec3 shift, scale; out vec3 place;
void main() { place = (position + shift) * axes * scale.z; gl_Position = vec4(place.xy * scale.xy, -place.z / 20.0, 1); }`;
// Faces are shaded flat, by the slope of their depth.
const FRAGMENT = `#version 300 es
precision highp float; in vec3 place; uniform vec4 colour; out vec4 pixel;
void main() {
  float light = 0.4 + 0.6 * max(dot(normalize(cross(dFdx(place), dFdy(place))), normalize(vec3(-0.35, 0.6, 0.75))), 0.0);
  pixel = vec4(colour.rgb * light, 1) * colour.a;
}`;

export class SpaceView {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: WebGLProgram;

  constructor(readonly canvas: HTMLCanvasElement) {
    const gl = canvas.getContext("webgl2");
    if (!gl) throw new Error("This browser has no WebGL 2, so solids are computed but not shown.");
    [this.#gl, this.#program] = [gl, gl.createProgram()];
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]] as const) {
      const shader = gl.createShader(kind) as WebGLShader;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.#program, shader);
    }
    gl.linkProgram(this.#program);
    gl.useProgram(this.#program);
    for (const target of [gl.ARRAY_BUFFER, gl.ELEMENT_ARRAY_BUFFER]) gl.bindBuffer(target, gl.createBuffer());
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    for (const feature of [gl.DEPTH_TEST, gl.CULL_FACE, gl.BLEND]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  draw(camera: Camera, result: Mesh | undefined, ghost: Mesh | undefined, shift: Vector): void {
    const [gl, [width, height]] = [this.#gl, fit(this.canvas)];
    const uniform = (name: string): WebGLUniformLocation | null => gl.getUniformLocation(this.#program, name);
    const reach = 2 * camera.zoom(width, height) * camera.radius;
    gl.viewport(0, 0, width, height);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("axes"), false, camera.axes().flat());
    gl.uniform3f(uniform("scale"), reach / width, reach / height, 1 / camera.radius);
    const draw = (mesh: Mesh, moved: readonly number[], colour: number[]): void => {
      gl.uniform3fv(uniform("shift"), moved.map((x, axis) => x - camera.centre[axis]));
      gl.uniform4fv(uniform("colour"), colour);
      gl.bufferData(gl.ARRAY_BUFFER, mesh.positions, gl.STREAM_DRAW);
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, mesh.indices, gl.STREAM_DRAW);
      gl.drawElements(gl.TRIANGLES, mesh.indices.length, gl.UNSIGNED_INT, 0);
    };
    if (result) draw(result, [0, 0, 0], [0.45, 0.67, 0.95, 1]);
    // It is pulled a little nearer, so that it does not flicker where it is part of the result.
    const [, , toViewer] = camera.axes();
    if (ghost) draw(ghost, shift.map((x, axis) => x + 0.01 * camera.radius * toViewer[axis]), [1, 0.6, 0.1, 0.2]);
  }
}
