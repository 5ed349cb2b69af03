/** The samples, as files, so that they take the way that the user's do. */

import { type MultiPolygon, Solid, write } from "../lib/solids.js";

function rosette(corners: number, radius: (angle: number) => number, x = 0): [number, number][] {
  const angles = Array.from({ length: corners }, (_, at) => (2 * Math.PI * at) / corners);
  return angles.map((angle) => [x + radius(angle) * Math.cos(angle), radius(angle) * Math.sin(angle)]);
}

function file(name: string, shape: Solid | MultiPolygon): File {
  return new File([write(shape, name.split(".")[1])], name);
}

function bracket(): string {
  const at = (x: number, y: number, z: number, child: string): string =>
    `multmatrix([[1, 0, 0, ${x}], [0, 1, 0, ${y}], [0, 0, 1, ${z}], [0, 0, 0, 1]]) { ${child} }`;
  const post = (height: number, radius: number): string => `cylinder(h = ${height}, r = ${radius}, $fn = 48);`;
  const corners = (z: number, child: string): string =>
    [-20, 20].flatMap((x) => [-12, 12].map((y) => at(x, y, z, child))).join("\n");
  return `difference() {
    union() { hull() { ${corners(0, post(4, 6))} } ${post(18, 10)} }
    ${corners(-1, post(6, 2.5))} ${at(0, 0, -1, post(20, 6))} ${at(-1.5, -12, 10, "cube([3, 24, 9]);")}
  }`;
}

function punctured(): Solid {
  const { positions, indices } = Solid.sphere(10, 48).toMesh();
  return Solid.fromMesh({ positions, indices: indices.filter((_, corner) => Math.floor(corner / 3) % 97 > 2) });
}

export const samples: Record<string, () => File[]> = {
  "A block and a ball": () => [
    file("block.obj", Solid.cube(20, true).difference(Solid.cylinder(30, 5, 5, 48, true))),
    file("ball.obj", Solid.sphere(11, 64).translate([7, -7, 7])),
  ],
  "A gear and a flower": () => [
    file("gear.wkt", [[rosette(960, (angle) => 10 + Math.tanh(4 * Math.sin(20 * angle))), rosette(96, () => 3)]]),
    file("flower.wkt", [[rosette(720, (angle) => 6 + 3 * Math.cos(7 * angle), 8)]]),
  ],
  "An OpenSCAD model": () => [new File([bracket()], "bracket.csg")],
  "A broken STL": () => [file("punctured.stl", punctured()), file("bar.stl", Solid.cube([8, 30, 8], true).translate([5, 0, 5]))],
};
