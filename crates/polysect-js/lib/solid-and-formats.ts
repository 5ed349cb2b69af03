/** `polysect/solid`. Node loads the formats at the first call of these two, and a bundler leaves them out if there is none. */

export { read, write } from "./formats.js";
export * from "./solid.js";
