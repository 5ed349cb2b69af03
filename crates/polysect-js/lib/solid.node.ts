import { readFileSync } from "node:fs";

import { solidEngine } from "./engine.js";

export * from "./solids.js";

solidEngine.start(readFileSync(new URL("./solid.wasm", import.meta.url)));
