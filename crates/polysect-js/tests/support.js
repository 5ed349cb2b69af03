// `cargo xtask bindings` installs the packed tarball outside the checkout, and says where things are.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

export const { POLYSECT_INSTALLED: installed, POLYSECT_SITE: site, POLYSECT: program } = process.env;
/** Whether the modules for solids are optimised. */
export const isFull = Boolean(process.env.POLYSECT_FULL);

/** Writes a file into the project that has the package installed. */
export function put(name, contents) {
  writeFileSync(join(installed, name), contents);
  return join(installed, name);
}

/** Imports as that project does. */
export function load(name) {
  return import(pathToFileURL(put(`${name.replace("/", "-")}.mjs`, `export * as all from "${name}";`)));
}
