/** Draws solids. */

import type { Camera } from "./camera.js";
import type { Surface } from "./messages.js";
import { type Vector, dot, minus } from "./vectors.js";

const VERTEX = `#version 300 es
layout(location = 0) in vec3 position; layout(location = 1) in vec4 own;
uniform mat3 axes; uniform vec3 shift, scale; uniform float lift; out vec3 place; out vec4 tint;
void main() { place = axes * position + shift; tint = own; gl_Position = vec4(place * scale * vec3(1, 1, -1) - vec3(0, 0, lift), 1); }`;
// Faces are shaded flat, by the slope of their depth. White is what a vertex without a colour has.
const FRAGMENT = `#version 300 es
precision highp float; in vec3 place; in vec4 tint; uniform vec4 colour; uniform bool isLine; out vec4 pixel;
void main() {
  vec3 normal = normalize(cross(normalize(dFdx(place)), normalize(dFdy(place))));
  float light = 0.52 + 0.52 * max(dot(normal, normalize(vec3(-0.35, 0.6, 0.75))), 0.0);
  vec3 paint = colour.a < 1.0 || all(greaterThan(tint.rgb, vec3(0.999))) ? colour.rgb : tint.rgb;
  pixel = vec4(isLine ? colour.rgb : paint * light, 1) * colour.a;
}`;

export interface Body {
  surface: Surface;
  /** Of the origin of its coordinates. */
  position: Vector;
  axes: Vector[];
  /** A cutter shows through whatever hides it. */
  look: "result" | "ghost" | "cutter";
}

const PAINTS = {
  result: { face: [0.42, 0.64, 0.92, 1], line: [0.08, 0.2, 0.4, 0.8] },
  ghost: { face: [0.6, 0.65, 0.72, 0.22], line: [0.35, 0.4, 0.48, 0.5] },
  cutter: { face: [1.3, 0.66, 0.08, 0.48], line: [0.85, 0.4, 0, 0.95] },
};

interface Buffers {
  vertices: WebGLVertexArrayObject;
  all: WebGLBuffer[];
}

export class SpaceView {
  private readonly gl: WebGL2RenderingContext;
  private readonly program: WebGLProgram;
  private readonly uploaded = new Map<Surface, Buffers>();

  constructor(canvas: HTMLCanvasElement) {
    const gl = canvas.getContext("webgl2");
    if (!gl) throw new Error("This browser has no WebGL 2, so solids are computed but not shown.");
    [this.gl, this.program] = [gl, gl.createProgram()];
    for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]] as const) {
      const shader = gl.createShader(kind) as WebGLShader;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
    }
    gl.linkProgram(this.program);
    gl.useProgram(this.program);
    for (const feature of [gl.CULL_FACE, gl.BLEND, gl.POLYGON_OFFSET_FILL]) gl.enable(feature);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.polygonOffset(1, 1);
    gl.vertexAttrib4f(1, 1, 1, 1, 1);
  }

  /** `reach` is how far from the camera's centre anything is. */
  draw(camera: Camera, bodies: Body[], reach: number): void {
    const { gl, program } = this;
    const canvas = gl.canvas as HTMLCanvasElement;
    const uniform = (name: string): WebGLUniformLocation | null => gl.getUniformLocation(program, name);
    const seen = (vector: Vector): number[] => camera.axes().map((axis) => dot(vector, axis) / camera.radius);
    const pixels = 2 * camera.zoom * camera.radius;
    this.forgetAllBut(bodies);
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniform3f(uniform("scale"), pixels / canvas.clientWidth, pixels / canvas.clientHeight, (0.9 * camera.radius) / reach);
    for (const { surface, position, axes, look } of bodies) {
      const { vertices, all } = this.buffersOf(surface);
      gl.bindVertexArray(vertices);
      gl.uniformMatrix3fv(uniform("axes"), false, axes.flatMap(seen));
      gl.uniform3fv(uniform("shift"), seen(minus(position, camera.centre)));
      gl.depthMask(look === "result");
      if (look === "cutter") gl.disable(gl.DEPTH_TEST);
      else gl.enable(gl.DEPTH_TEST);
      for (const isLine of [false, true]) {
        gl.uniform1i(uniform("isLine"), Number(isLine));
        gl.uniform1f(uniform("lift"), isLine ? 1e-4 : 0);
        gl.uniform4fv(uniform("colour"), PAINTS[look][isLine ? "line" : "face"]);
        gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, all[Number(isLine)]);
        gl.drawElements(isLine ? gl.LINES : gl.TRIANGLES, (isLine ? surface.creases : surface.indices).length, gl.UNSIGNED_INT, 0);
      }
    }
  }

  private buffersOf(surface: Surface): Buffers {
    const [gl, known] = [this.gl, this.uploaded.get(surface)];
    if (known) return known;
    const buffers: Buffers = { vertices: gl.createVertexArray(), all: [] };
    const upload = (target: number, numbers: Float32Array | Uint32Array): void => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, numbers, gl.STATIC_DRAW);
      buffers.all.push(buffer);
    };
    gl.bindVertexArray(buffers.vertices);
    for (const indices of [surface.indices, surface.creases]) upload(gl.ELEMENT_ARRAY_BUFFER, indices);
    for (const [location, numbers] of [surface.positions, surface.colours].entries()) {
      if (!numbers) continue;
      upload(gl.ARRAY_BUFFER, numbers);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, 3 + location, gl.FLOAT, false, 0, 0);
    }
    this.uploaded.set(surface, buffers);
    return buffers;
  }

  private forgetAllBut(bodies: Body[]): void {
    for (const [surface, { vertices, all }] of this.uploaded) {
      if (bodies.some((body) => body.surface === surface)) continue;
      this.gl.deleteVertexArray(vertices);
      for (const buffer of all) this.gl.deleteBuffer(buffer);
      this.uploaded.delete(surface);
    }
  }
}
