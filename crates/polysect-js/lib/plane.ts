/** The module for polygons. */

import { Engine, type Part } from "./engine.js";
import { binary } from "./modules/plane.js";
import { type Geom, type MultiPolygon, flattened, nested } from "./rings.js";

export const engine = new Engine(binary);

export function boolean(operation: Part, fill: Part, geoms: readonly Geom[]): MultiPolygon {
  const request = [operation, fill];
  for (const geom of geoms) request.push(...flattened(geom));
  return nested(engine.call(request));
}
