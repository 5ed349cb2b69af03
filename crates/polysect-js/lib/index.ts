import { planeEngine } from "./engine.js";

export * from "./polygons.js";
export { default } from "./polygons.js";

await planeEngine.fetch(new URL("./plane.wasm", import.meta.url));
