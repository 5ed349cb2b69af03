/** Solids and drawings. */

import { type Mesh, type MeshLike, copied, meshOf, partsOf } from "./meshes.js";
import { type Step, ask, lines, step } from "./recipe.js";
import { type Geom, type MultiPolygon, flattened, nested } from "./rings.js";

export type Vector = readonly [number, number, number];

/** The least and the greatest coordinates. */
export interface Bounds {
  min: number[];
  max: number[];
}

/** @internal */
export interface Figures {
  dimension: number;
  measure: number;
  unit: number;
  isYDown: boolean;
  corners: number[];
  notes: string[];
}

/** @internal */
export function figuresOf(made: Step): Figures {
  const { reply, notes } = ask("figures", made);
  const [[dimension, measure, unit, isYDown], corners] = reply.map((part) => [...new Float64Array(copied(part))]);
  return { dimension, measure, unit, isYDown: isYDown === 1, corners, notes };
}

/** @internal */
export function stepOf(shape: Shape | Geom): Step {
  return shape instanceof Shape ? shape.step : step("region", [], flattened(shape), shape?.length);
}

function numbered(name: string, operands: Step[], numbers: ArrayLike<number>, weight = 0): Step {
  return step(name, operands, [{ width: 8, items: Array.from(numbers) }], weight);
}

/**
 * What solids and drawings share. A shape never changes. Building one computes nothing: all work, and all errors, come
 * when something is asked of it.
 */
export abstract class Shape {
  /** @internal */
  constructor(
    /** @internal */
    readonly step: Step,
    /** @internal */
    private known?: Figures,
  ) {}

  /** @internal */
  protected derived(name: string, numbers: ArrayLike<number> = [], others: (Shape | readonly Shape[])[] = []): this {
    const operands = [this, ...others.flat()].map(stepOf);
    return new (this.constructor as new (made: Step) => this)(numbered(name, operands, numbers));
  }

  /** @internal */
  protected get figures(): Figures {
    return (this.known ??= figuresOf(this.step));
  }

  /** What any of them covers. Alone, it resolves where this one crosses itself. */
  union(...others: (this | readonly this[])[]): this {
    return this.derived("union", [], others);
  }

  /** What all of them cover. */
  intersection(...others: (this | readonly this[])[]): this {
    return this.derived("intersection", [], others);
  }

  /** What this one covers and no other does. */
  difference(...others: (this | readonly this[])[]): this {
    return this.derived("difference", [], others);
  }

  /** What an odd number of them cover. */
  xor(...others: (this | readonly this[])[]): this {
    return this.derived("xor", [], others);
  }

  /** The convex hull of all of them. */
  hull(...others: (this | readonly this[])[]): this {
    return this.derived("hull", [], others);
  }

  /** Its image under a matrix, column by column as in three.js: 16 numbers for a solid, and 9 for a drawing. */
  transform(matrix: ArrayLike<number>): this {
    return this.derived("transform", matrix);
  }

  /** All points within a distance or, for a negative one, those at least so deep inside. */
  offset(distance: number, accuracy?: number): this {
    return this.derived("offset", accuracy === undefined ? [distance] : [distance, accuracy]);
  }

  /** A valid shape from a broken one. Its {@link notes} count what was sewn, filled and dropped. */
  repair(): this {
    return this.derived("repair");
  }

  /** The box around it, unless it is empty. */
  get bounds(): Bounds | undefined {
    const { corners, dimension } = this.figures;
    return corners.length > 0 ? { min: corners.slice(0, dimension), max: corners.slice(dimension) } : undefined;
  }

  /** What was mended, repaired, converted or skipped in making it. */
  get notes(): string[] {
    return [...this.figures.notes];
  }
}

/** A solid, which stays exact from step to step, and is rounded when its mesh is asked for. Angles are in degrees, and 0 segments are 64. */
export class Solid extends Shape {
  /** From arrays, which are copied. */
  static fromMesh(mesh: MeshLike): Solid {
    return new Solid(step("mesh", [], partsOf(mesh), (mesh.indices?.length ?? mesh.positions.length / 3) / 3));
  }

  /** A box with a corner at the origin, or centred there. */
  static cube(size: number | Vector = 1, center = false): Solid {
    return new Solid(numbered("cube", [], [...(typeof size === "number" ? [size, size, size] : size), Number(center)], 12));
  }

  /** A sphere about the origin. */
  static sphere(radius: number, segments = 0): Solid {
    return new Solid(numbered("sphere", [], [radius, segments], (segments || 64) ** 2));
  }

  /** A cylinder or a cone along z, which stands on the origin or is centred there. */
  static cylinder(height: number, radiusLow: number, radiusHigh = radiusLow, segments = 0, center = false): Solid {
    return new Solid(numbered("cylinder", [], [height, radiusLow, radiusHigh, segments, Number(center)], 4 * (segments || 64)));
  }

  /** Polygons raised from z = 0, with the top turned counter-clockwise and then scaled, by one factor or in x and y. */
  static extrude(
    outline: Geom | Drawing,
    height: number,
    { twist = 0, slices = 0, scale = 1 }: { twist?: number; slices?: number; scale?: number | readonly [number, number] } = {},
  ): Solid {
    const factors = typeof scale === "number" ? [scale, scale] : scale;
    return new Solid(numbered("extrude", [stepOf(outline)], [height, twist, slices, ...factors], 1000));
  }

  /** Polygons turned about their y axis, which becomes z. */
  static revolve(outline: Geom | Drawing, { angle = 360, segments = 0 } = {}): Solid {
    return new Solid(numbered("revolve", [stepOf(outline)], [angle, segments], 1000));
  }

  /** Shifted. */
  translate(shift: Vector): Solid {
    return this.derived("translate", shift);
  }

  /** Scaled about the origin, by one factor or by one for each axis. */
  scale(factors: number | Vector): Solid {
    return this.derived("scale", typeof factors === "number" ? [factors] : factors);
  }

  /** Turned about x, then y, then z. Quarter turns are exact. */
  rotate(degrees: Vector): Solid {
    return this.derived("rotate", degrees);
  }

  /** Reflected in the plane through the origin that has this normal. */
  mirror(normal: Vector): Solid {
    return this.derived("mirror", normal);
  }

  /** With all faces in one colour, from 0 to 1. A face that a subtracted solid leaves has that solid's colour. */
  color([red, green, blue, opacity = 1]: readonly [number, number, number, number?]): Solid {
    return this.derived("color", [red, green, blue, opacity]);
  }

  get volume(): number {
    return this.figures.measure;
  }

  /** Its triangles in 32 bits, as three.js and WebGL take them. A result is still valid so. */
  toMesh(): Mesh {
    // A mesh that was given comes back as it is, even if it is open.
    if (this.step.name === "mesh" || this.step.name === "read") {
      return meshOf(ask("double", this.step).reply, (bytes) => new Float32Array(new Float64Array(bytes)));
    }
    return meshOf(ask("single", this.step).reply, (bytes) => new Float32Array(bytes));
  }

  /** Its triangles in 64 bits. */
  toMesh64(): Mesh<Float64Array> {
    return meshOf(ask("double", this.step).reply, (bytes) => new Float64Array(bytes));
  }
}

/** The polygons of a 2D file, with its page, unit, layers or coordinate system. Results have those of their operands. */
export class Drawing extends Shape {
  /** Shifted. */
  translate(shift: readonly [number, number]): Drawing {
    return this.derived("translate", shift);
  }

  /** Scaled about the origin, by one factor or by one for each axis. */
  scale(factors: number | readonly [number, number]): Drawing {
    return this.derived("scale", typeof factors === "number" ? [factors] : factors);
  }

  /** Turned about the origin, from x towards y. */
  rotate(degrees: number): Drawing {
    return this.derived("rotate", [degrees]);
  }

  /** In the unit of another drawing, and with its y axis, as a boolean of that one and this would take it. */
  inFrameOf(other: Drawing): Drawing {
    return this.derived("inFrameOf", [], [other]);
  }

  get area(): number {
    return this.figures.measure;
  }

  /** The length of its unit, if its file states that. */
  get millimetresPerUnit(): number | undefined {
    return this.figures.unit || undefined;
  }

  /** Whether y points down, as in SVG. */
  get isYDown(): boolean {
    return this.figures.isYDown;
  }

  /** Its polygons, as GeoJSON has them. */
  toCoordinates(): MultiPolygon {
    return nested(ask("rings", this.step).reply);
  }
}

/** Why a shape is not valid as it stands, each with its place. The list is empty if it is. */
export function check(shape: Solid | Drawing | Geom): string[] {
  return lines(ask("check", stepOf(shape)).reply[0]);
}
