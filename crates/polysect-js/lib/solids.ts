/** Solids, and files of any shape. */

import { PolysectError } from "./engine.js";
import { type Step, ask, lines, step } from "./recipe.js";
import { type Geom, type MultiPolygon, flattened, nested } from "./rings.js";

export { type ErrorKind, PolysectError } from "./engine.js";
export type { Geom, MultiPolygon } from "./rings.js";

export type Vector = readonly [number, number, number];

/** Three coordinates for each vertex, and three indices for each triangle, counter-clockwise from outside. */
export interface Mesh<Positions = Float32Array> {
  positions: Positions;
  indices: Uint32Array;
}

interface Settled extends Mesh<Float64Array> {
  volume: number;
  notes: string[];
}

function region(geom: Geom): Step {
  return { name: "region", operands: [], parts: flattened(geom) };
}

function settled(reply: ArrayBuffer[], notes: string[]): Settled {
  const [positions, indices] = [new Float64Array(reply[1]), new Uint32Array(reply[2])];
  return { positions, indices, volume: new Float64Array(reply[3])[0], notes };
}

/**
 * A solid, which never changes. Building one computes nothing: all work, and all errors, come when its mesh or
 * a figure is asked for, and then it is rounded once. Angles are in degrees, and 0 segments are 64.
 */
export class Solid {
  #step: Step;
  #settled?: Settled;
  /** Whether it is a mesh as the user gave it, which may be open. */
  #isGiven = false;
  #wasComputed = false;

  private constructor(made: Step) {
    this.#step = made;
  }

  /** From arrays, which are copied. Without indices, each three vertices are a triangle. */
  static fromMesh({ positions, indices }: { positions: ArrayLike<number>; indices?: ArrayLike<number> | null }): Solid {
    const corners = indices ? Uint32Array.from(indices) : Uint32Array.from({ length: positions.length / 3 }, (_, at) => at);
    if (positions.length % 3 || corners.length % 3) {
      throw new PolysectError("input", "a mesh has three numbers for each vertex, and for each triangle");
    }
    const solid = new Solid({ name: "mesh", operands: [], parts: [new Float64Array(positions), corners] });
    solid.#isGiven = true;
    return solid;
  }

  /** A box with a corner at the origin, or centred there. */
  static cube(size: number | Vector = 1, center = false): Solid {
    return new Solid(step("cube", [], [...(typeof size === "number" ? [size, size, size] : size), Number(center)]));
  }

  /** A sphere about the origin. */
  static sphere(radius: number, segments = 0): Solid {
    return new Solid(step("sphere", [], [radius, segments]));
  }

  /** A cylinder or a cone along z, which stands on the origin or is centred there. */
  static cylinder(height: number, radiusLow: number, radiusHigh = radiusLow, segments = 0, center = false): Solid {
    return new Solid(step("cylinder", [], [height, radiusLow, radiusHigh, segments, Number(center)]));
  }

  /** Polygons raised from z = 0, with the top turned counter-clockwise and then scaled. */
  static extrude(geom: Geom, height: number, { twist = 0, slices = 0, scale = 1 } = {}): Solid {
    return new Solid(step("extrude", [region(geom)], [height, twist, slices, scale]));
  }

  /** Polygons turned about their y axis, which becomes z. */
  static revolve(geom: Geom, { angle = 360, segments = 0 } = {}): Solid {
    return new Solid(step("revolve", [region(geom)], [angle, segments]));
  }

  /** One that was computed before is taken as its mesh, so that a chain does not repeat its earlier steps. */
  #operand(): Step {
    if (this.#wasComputed) this.#settle();
    return this.#step;
  }

  #then(name: string, numbers: ArrayLike<number> = [], others: (Solid | readonly Solid[])[] = []): Solid {
    return new Solid(step(name, [this, ...others.flat()].map((solid) => solid.#operand()), numbers));
  }

  /** What any of them covers. Alone, it resolves where this one crosses itself. */
  union(...others: (Solid | readonly Solid[])[]): Solid {
    return this.#then("union", [], others);
  }

  /** What all of them cover. */
  intersection(...others: (Solid | readonly Solid[])[]): Solid {
    return this.#then("intersection", [], others);
  }

  /** What this one covers and no other does. */
  difference(...others: (Solid | readonly Solid[])[]): Solid {
    return this.#then("difference", [], others);
  }

  /** What an odd number of them cover. */
  xor(...others: (Solid | readonly Solid[])[]): Solid {
    return this.#then("xor", [], others);
  }

  /** The convex hull of all of them. */
  hull(...others: (Solid | readonly Solid[])[]): Solid {
    return this.#then("hull", [], others);
  }

  /** Shifted. */
  translate(shift: Vector): Solid {
    return this.#then("translate", shift);
  }

  /** Scaled about the origin, by one factor or by one for each axis. */
  scale(factors: number | Vector): Solid {
    return this.#then("scale", typeof factors === "number" ? [factors] : factors);
  }

  /** Turned about x, then y, then z. Quarter turns are exact. */
  rotate(degrees: Vector): Solid {
    return this.#then("rotate", degrees);
  }

  /** Reflected in the plane through the origin that has this normal. */
  mirror(normal: Vector): Solid {
    return this.#then("mirror", normal);
  }

  /** Its image under 16 numbers, column by column, as in the `elements` of a three.js matrix. */
  transform(matrix: ArrayLike<number>): Solid {
    return this.#then("transform", matrix);
  }

  /** All points within a distance or, for a negative one, those at least so deep inside. */
  offset(distance: number, accuracy?: number): Solid {
    return this.#then("offset", accuracy === undefined ? [distance] : [distance, accuracy]);
  }

  /** A valid solid from a broken mesh. Its {@link notes} count what was sewn, filled and dropped. */
  repair(): Solid {
    return this.#then("repair");
  }

  #settle(): Settled {
    if (!this.#settled) {
      const { reply, notes } = ask("double", this.#step);
      this.#keep(settled(reply, notes));
    }
    return this.#settled as Settled;
  }

  #keep(mesh: Settled): void {
    this.#settled = mesh;
    this.#step = { name: "mesh", operands: [], parts: [mesh.positions, mesh.indices] };
  }

  get volume(): number {
    return this.#settle().volume;
  }

  /** What was mended, repaired or skipped in making it. */
  get notes(): string[] {
    return [...this.#settle().notes];
  }

  /** Its triangles in 32 bits, as three.js and WebGL take them. A result is still valid so. */
  toMesh(): Mesh {
    if (this.#isGiven) {
      const { positions, indices } = this.toMesh64();
      return { positions: new Float32Array(positions), indices };
    }
    const { reply } = ask("single", this.#step);
    this.#wasComputed = true;
    return { positions: new Float32Array(reply[1]), indices: new Uint32Array(reply[2]) };
  }

  /** Its triangles in 64 bits. */
  toMesh64(): Mesh<Float64Array> {
    const { positions, indices } = this.#settle();
    return { positions: positions.slice(), indices: indices.slice() };
  }

  /** @internal */
  static stepOf(shape: Solid | Geom): Step {
    return shape instanceof Solid ? shape.#step : region(shape);
  }

  /** @internal */
  static ofFile(mesh: Settled): Solid {
    const solid = new Solid(step("mesh", []));
    solid.#keep(mesh);
    solid.#isGiven = true;
    return solid;
  }
}

/**
 * The faces or polygons of a file, by its extension: stl, obj, off, ply, 3mf, glb, gltf, wkt, geojson, svg, or
 * OpenSCAD's csg. Colours and attributes are left out.
 */
export function read(file: Uint8Array | string, format: string): Solid | MultiPolygon {
  const { reply, notes } = ask("double", { name: "read", operands: [], parts: [format, file] });
  if (new Uint32Array(reply[0])[0] === 2) return nested(reply.slice(1).map((part) => new DataView(part)));
  return Solid.ofFile(settled(reply, notes));
}

/**
 * The bytes of a file in one of the formats of {@link read}, but for gltf and csg. With `arcs`, SVG has arcs
 * where vertices follow a circle.
 */
export function write(shape: Solid | Geom, format: string, { arcs = false } = {}): Uint8Array<ArrayBuffer> {
  return new Uint8Array(ask(arcs ? "arcs" : "write", Solid.stepOf(shape), format).reply[0]);
}

/** Why a shape is not valid as it stands, each with its place. The list is empty if it is. */
export function check(shape: Solid | Geom): string[] {
  return lines(ask("check", Solid.stepOf(shape)).reply[0]);
}
