import { readFileSync } from "node:fs";

import { planeEngine } from "./engine.js";

export * from "./polygons.js";
export { default } from "./polygons.js";

planeEngine.start(readFileSync(new URL("./plane.wasm", import.meta.url)));
