/** Races other npm packages on generated shapes, and compares the answers: `cargo xtask race-js [FILTER]`. */

import { racePolygons } from "./polygons.js";
import { raceSolids } from "./solids.js";
import { report } from "./timing.js";

const filter = new RegExp(process.argv[2] ?? "");
await racePolygons(filter);
await raceSolids(filter);
report();
