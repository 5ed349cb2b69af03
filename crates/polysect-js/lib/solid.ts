/** Solids, without file formats. */

import { binary } from "./modules/solid.js";
import { offer } from "./recipe.js";

export { type ErrorKind, PolysectError } from "./errors.js";
export type { Attribute, Mesh, MeshLike } from "./meshes.js";
export type { Geom, MultiPolygon } from "./rings.js";
export { type Bounds, Solid, type Vector, check } from "./shapes.js";

offer(binary);
