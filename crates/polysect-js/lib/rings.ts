/** GeoJSON's nested coordinates as flat arrays, and back. */

import { type Part, PolysectError } from "./engine.js";

export type Pair = [number, number];
/** Its last point repeats its first. */
export type Ring = Pair[];
/** An outline, counter-clockwise, and then its holes. */
export type Polygon = Ring[];
export type MultiPolygon = Polygon[];

/** Numbers after the second are ignored. */
export type Path = readonly (readonly number[])[];
/** The coordinates of a polygon or a multipolygon. Rings need not be closed, and may run either way. */
export type Geom = readonly Path[] | readonly (readonly Path[])[];

function refuse(): never {
  throw new PolysectError("input", "expected the coordinates of a Polygon or a MultiPolygon");
}

function polygonsOf(geom: Geom): readonly (readonly Path[])[] {
  if (!Array.isArray(geom)) refuse();
  const first: unknown = (geom as unknown[][]).find((part) => part?.length > 0)?.[0];
  const isPolygon = Array.isArray(first) && typeof first[0] === "number";
  return (isPolygon ? [geom] : geom) as readonly (readonly Path[])[];
}

/** The coordinates, and the offsets of rings, polygons and geometries. Paths keep their last points. */
export function flattened(geoms: readonly Geom[], arePaths = false): Part[] {
  const all = geoms.map(polygonsOf);
  let count = 0;
  for (const polygons of all) {
    for (const rings of polygons) {
      for (const ring of Array.isArray(rings) ? rings : refuse()) count += Array.isArray(ring) ? ring.length : refuse();
    }
  }
  const coordinates = new Float64Array(2 * count);
  const [ringEnds, polygonEnds, geomEnds] = [[0], [0], [0]];
  let at = 0;
  for (const polygons of all) {
    for (const rings of polygons) {
      if (!arePaths && !rings[0]?.length) continue;
      for (const ring of rings) {
        const start = at;
        for (const point of ring) {
          if (typeof point?.[0] !== "number" || typeof point[1] !== "number") refuse();
          coordinates[at++] = point[0];
          coordinates[at++] = point[1];
        }
        const isClosed = at > start + 2 && coordinates[start] === coordinates[at - 2] && coordinates[start + 1] === coordinates[at - 1];
        if (isClosed && !arePaths) at -= 2;
        if (at > start) ringEnds.push(at / 2);
      }
      if (ringEnds.length - 1 > polygonEnds[polygonEnds.length - 1]) polygonEnds.push(ringEnds.length - 1);
    }
    geomEnds.push(polygonEnds.length - 1);
  }
  return [coordinates.subarray(0, at), ...[ringEnds, polygonEnds, geomEnds].map((ends) => new Uint32Array(ends))];
}

export function nested(reply: ArrayBuffer[]): MultiPolygon {
  const [coordinates, ringEnds, polygonEnds] = [new Float64Array(reply[0]), new Uint32Array(reply[1]), new Uint32Array(reply[2])];
  const polygons: MultiPolygon = [];
  for (let polygon = 1; polygon < polygonEnds.length; polygon++) {
    const rings: Polygon = [];
    for (let ring = polygonEnds[polygon - 1]; ring < polygonEnds[polygon]; ring++) {
      const [start, length] = [2 * ringEnds[ring], ringEnds[ring + 1] - ringEnds[ring]];
      const points: Ring = new Array<Pair>(length + 1);
      for (let at = 0; at < length; at++) points[at] = [coordinates[start + 2 * at], coordinates[start + 2 * at + 1]];
      points[length] = [coordinates[start], coordinates[start + 1]];
      rings.push(points);
    }
    polygons.push(rings);
  }
  return polygons;
}
