/** What people come to do. */

import type { JobName, Operation } from "./messages.js";

export interface Job {
  /** What each of its files is to the visitor. */
  roles: string[];
  /** That of its files, if only one will do. */
  dimension?: 2 | 3;
  operation: Operation;
  /** The files of its sample, by their names in `samples.ts`. */
  sample: string[];
  help: string;
  /** What a download's name ends in. */
  suffix: string;
}

const MESHES = "STL, OBJ, OFF, PLY, 3MF or GLB";

export const jobs: Record<JobName, Job> = {
  cut: {
    roles: ["Part", "Cutter"],
    dimension: 3,
    operation: "difference",
    sample: ["bracket.stl", "peg.stl"],
    help: `Choose or drop two meshes: ${MESHES}.`,
    suffix: "cut",
  },
  repair: {
    roles: ["Mesh"],
    operation: "union",
    sample: ["punctured.stl"],
    help: `Choose or drop a broken mesh: ${MESHES}. Holes are filled, cracks sewn and crossings resolved.`,
    suffix: "repaired",
  },
  render: {
    roles: ["Model"],
    operation: "union",
    sample: ["clamp.csg"],
    help: "Make a .csg file by “openscad --render -o model.csg model.scad”. Choose or drop it together with its imports, and with a .ttf font if it has text.",
    suffix: "rendered",
  },
  combine: {
    roles: ["Drawing", "Second drawing"],
    dimension: 2,
    operation: "difference",
    sample: ["gear.svg", "flower.svg"],
    help: "Choose or drop two drawings or maps: SVG, DXF, GeoJSON or WKT. The result has the first one's page and unit.",
    suffix: "combined",
  },
};

/** The formats of downloads, by dimension. */
export const formats = { 2: ["svg", "dxf", "geojson", "wkt"], 3: ["stl", "3mf", "obj", "ply", "glb"] };

export function extensionOf(name: string): string {
  return /\.([^.]*)$/.exec(name)?.[1].toLowerCase() ?? "";
}

/**
 * Sorts files that come together into those that are shapes, each with the others that it may refer to. A model takes
 * all that comes with it.
 */
export function grouped(files: File[]): File[][] {
  const isCompanion = (file: File): boolean => /^(mtl|bin|png|jpe?g|webp|ttf|otf|ttc|dat)$/.test(extensionOf(file.name));
  const models = files.filter((file) => extensionOf(file.name) === "csg");
  const shapes = models.length > 0 ? models : files.filter((file) => !isCompanion(file));
  const rest = files.filter((file) => !shapes.includes(file));
  return shapes.map((file) => [file, ...rest]);
}
