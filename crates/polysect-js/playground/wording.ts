/** The library's notes and errors, for visitors, who have no options and no commands. */

import { PolysectError } from "../lib/files.js";
import { extensionOf } from "./jobs.js";
import type { Operation } from "./messages.js";

const ADVICE: [RegExp, string][] = [
  [/cannot import/, "Choose or drop the model together with the files that it imports."],
  [/the header counts|the file ends|ends early/, "The file seems to be cut off. Export or download it again."],
  [/needs a font/, "Choose or drop the model together with a .ttf or .otf file, such as Liberation Sans."],
  [/is in the coordinate system/, "Nothing is reprojected here. Save both in one system with a GIS first."],
  [/too coarse/, "Download it as 3MF or OBJ instead."],
  [/rounding left the result invalid/, "Move the second shape a little, or download it as 3MF or OBJ."],
  [/must have one dimension/, "Clear one of them, or choose two meshes or two drawings."],
];

export function ofError(error: unknown, name?: string): string {
  if (!(error instanceof PolysectError)) return `${name ? `${name}: ` : ""}${(error as Error).message}`;
  if (error.kind === "internal") return "This is too large for the browser, or you have found a bug. The polysect program may manage it.";
  if (name && /names no known format|not part of this build|can be written, but not read/.test(error.reason) && extensionOf(name) !== "csg") {
    return `${name} is of a kind that this page cannot read. It reads STL, OBJ, OFF, PLY, 3MF, GLB, CSG, SVG, DXF, GeoJSON and WKT.`;
  }
  const advice = ADVICE.find(([pattern]) => pattern.test(error.reason))?.[1];
  return [error.reason.replace(/\n\s*/g, ". "), advice].filter(Boolean).join(". ");
}

/** A note on a shape that was made from one file has no name of its own. */
export function ofNote(note: string, name: string): string {
  return note.replace(/^operand \d+/, () => name).replace(/; `clip`.*/, "");
}

/** From the first of the faults that a check has found. */
export function ofFaults(faults: string[], name: string): string {
  const first = faults[0].replace(/-?\d+\.\d{5,}(e-?\d+)?/g, (number) => String(Number(Number(number).toPrecision(5))));
  const places = faults.length > 1 ? ` in ${faults.length.toLocaleString("en")} places, such as this` : "";
  return `${name}: was not valid${places}: ${first}`;
}

/** `areEmpty` tells of each file whether it has no shape. */
export function whyEmpty(operation: Operation, names: string[], areEmpty: boolean[]): string {
  const blank = names.find((_, at) => areEmpty[at]);
  if (blank !== undefined) return `The result is empty, because ${blank} encloses nothing.`;
  const reasons = {
    union: "there is nothing to unite",
    intersection: "A and B do not overlap. Drag B onto A, or press “Centre on A”",
    difference: "B covers all of A. Move B, make it smaller, or swap the two",
    xor: "A and B are the same shape",
  };
  return `The result is empty, because ${reasons[operation]}.`;
}
