/** `polysect/files`: solids, drawings and file formats. A program that imports only this never loads the module for solids alone. */

import { binary } from "./modules/files.js";
import { offer } from "./recipe.js";

export { type ErrorKind, PolysectError } from "./errors.js";
export * from "./formats.js";
export type { Attribute, Mesh, MeshLike } from "./meshes.js";
export type { Geom, MultiPolygon } from "./rings.js";
export { type Bounds, Drawing, Solid, type Vector, check } from "./shapes.js";

offer(binary);
