/** The samples, as the contents of files, so that they take the way that a visitor's do. */

import { Solid, write } from "../lib/files.js";

function sheet(...rings: [corners: number, x: number, radius: (angle: number) => number][]): string {
  const paths = rings.map(([corners, x, radius]) => {
    const angles = Array.from({ length: corners }, (_, at) => (2 * Math.PI * at) / corners);
    return `M${angles.map((angle) => `${(x + radius(angle) * Math.cos(angle)).toFixed(3)} ${(40 + radius(angle) * Math.sin(angle)).toFixed(3)}`).join(" ")}Z`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" width="110mm" height="80mm" viewBox="0 0 110 80"><path fill-rule="evenodd" d="${paths.join("")}"/></svg>`;
}

function bracket(): Solid {
  const foot = Solid.cube([30, 36, 6]).translate([0, -18, 0]).hull(Solid.cylinder(6, 18, 18, 96).translate([42, 0, 0]));
  const wall = Solid.cube([6, 36, 22]).translate([0, -18, 0]).hull(Solid.cylinder(6, 18, 18, 96).rotate([0, 90, 0]).translate([0, 0, 22]));
  return foot.union(wall).difference(Solid.cylinder(20, 7, 7, 64, true).rotate([0, 90, 0]).translate([0, 0, 24]));
}

function clamp(): string {
  const at = (x: number, y: number, z: number, child: string): string =>
    `multmatrix([[1, 0, 0, ${x}], [0, 1, 0, ${y}], [0, 0, 1, ${z}], [0, 0, 0, 1]]) { ${child} }`;
  const post = (height: number, radius: number): string => `cylinder(h = ${height}, r = ${radius}, $fn = 48);`;
  const corners = (z: number, child: string): string => [-20, 20].flatMap((x) => [-12, 12].map((y) => at(x, y, z, child))).join("\n");
  return `difference() {
    union() { hull() { ${corners(0, post(4, 6))} } ${post(18, 10)} }
    ${corners(-1, post(6, 2.5))} ${at(0, 0, -1, post(20, 6))} ${at(-1.5, -12, 10, "cube([3, 24, 9]);")}
  }`;
}

function punctured(): Solid {
  const profile = Array.from({ length: 32 }, (_, at) => [20 + 8 * Math.cos((at * Math.PI) / 16), 8 * Math.sin((at * Math.PI) / 16)]);
  const { positions, indices } = Solid.revolve([profile]).toMesh();
  return Solid.fromMesh({ positions, indices: indices.filter((_, corner) => Math.floor(corner / 3) % 197 > 1) });
}

export const samples: Record<string, () => Uint8Array | string> = {
  "bracket.stl": () => write(bracket(), "stl"),
  "peg.stl": () => write(Solid.cylinder(20, 7, 7, 6, true).translate([42, 0, 3]), "stl"),
  "punctured.stl": () => write(punctured(), "stl"),
  "clamp.csg": clamp,
  "gear.svg": () => sheet([960, 42, (angle) => 32 + 3 * Math.tanh(4 * Math.sin(20 * angle))], [96, 42, () => 9]),
  "flower.svg": () => sheet([720, 74, (angle) => 18 + 8 * Math.cos(7 * angle)]),
};
