import { solidEngine } from "./engine.js";

export * from "./solids.js";

await solidEngine.fetch(new URL("./solid.wasm", import.meta.url));
