/** GeoJSON's nested coordinates as flat arrays, and back. */

import type { Part } from "./engine.js";
import { PolysectError } from "./errors.js";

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

/**
 * The coordinates, and the offsets of rings and polygons. Paths keep their last points.
 * @internal
 */
export function flattened(geom: Geom, arePaths = false): Part[] {
  const polygons = polygonsOf(geom);
  let count = 0;
  for (const rings of polygons) {
    for (const ring of Array.isArray(rings) ? rings : refuse()) count += Array.isArray(ring) ? ring.length : refuse();
  }
  const coordinates = new Array<number>(2 * count);
  const [ringEnds, polygonEnds] = [[0], [0]];
  let at = 0;
  for (const rings of polygons) {
    if (!arePaths && !rings[0]?.length) continue;
    for (const ring of rings) {
      const start = at;
      for (let place = 0; place < ring.length; place++) {
        const point = ring[place];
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
  coordinates.length = at;
  return [{ width: 8, items: coordinates }, { width: 4, items: ringEnds }, { width: 4, items: polygonEnds }];
}

/** @internal */
export function nested([coordinates, ringEnds, polygonEnds]: DataView[]): MultiPolygon {
  const polygons: MultiPolygon = [];
  for (let polygon = 4, ring = 0, start = 0; polygon < polygonEnds.byteLength; polygon += 4) {
    const rings: Polygon = new Array<Ring>(polygonEnds.getUint32(polygon, true) - ring);
    for (let own = 0; own < rings.length; own++) {
      const length = ringEnds.getUint32(4 * ++ring, true) - start;
      const points = (rings[own] = new Array<Pair>(length + 1));
      for (let at = 0; at <= length; at++) {
        const place = 16 * (at < length ? start + at : start);
        points[at] = [coordinates.getFloat64(place, true), coordinates.getFloat64(place + 8, true)];
      }
      start += length;
    }
    polygons.push(rings);
  }
  return polygons;
}
