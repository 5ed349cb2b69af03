/** Each contestant goes from typed arrays to the same. */

import load from "manifold-3d";

import { type Mesh, type MeshLike, Solid } from "../lib/solid.js";
import { race, seeded } from "./timing.js";

function workloads(): [string, "union" | "difference", () => Solid[]][] {
  const random = seeded();
  const many = (count: number, make: (at: number) => Solid): Solid[] => Array.from({ length: count }, (_, at) => make(at));
  const place = (size: number): [number, number, number] => [size * random(), size * random(), size * random()];
  return [
    ["boxes", "difference", () => [Solid.cube(2), Solid.cube(2).rotate([10, 20, 30]).translate([1, 1, 1])]],
    ["spheres", "union", () => [Solid.sphere(1, 256), Solid.sphere(1, 256).rotate([20, 30, 0]).translate([0.7, 0.2, 0.1])]],
    ["plate", "difference", () => [Solid.cube([40, 40, 2]), ...many(400, (at) => Solid.cylinder(4, 0.6, 0.6, 24).translate([1 + 2 * (at % 20), 1 + 2 * Math.floor(at / 20), -1]))]],
    ["balls", "union", () => many(100, () => Solid.sphere(1, 24).translate(place(6)))],
    ["cheese", "difference", () => [Solid.cube(6), ...many(60, () => Solid.sphere(0.9, 32).translate(place(6)))]],
    ["gear", "union", () => [Solid.cylinder(2, 10, 10, 96), ...many(48, (at) => Solid.cube([3, 0.7, 2]).translate([9, -0.35, 0]).rotate([0, 0, 7.5 * at]))]],
  ];
}

export async function raceSolids(filter: RegExp): Promise<void> {
  const peer = await load();
  peer.setup();
  for (const [name, operation, make] of workloads().filter(([name]) => filter.test(name))) {
    const meshes = make().map((solid) => solid.toMesh());
    const ours = (): Mesh => {
      const [first, ...others] = meshes.map((mesh) => Solid.fromMesh(mesh));
      return first[operation](others).toMesh();
    };
    const theirs = (): MeshLike => {
      const solids = meshes.map((it) => new peer.Manifold(new peer.Mesh({ numProp: 3, vertProperties: it.positions, triVerts: it.indices })));
      const result = peer.Manifold[operation](solids);
      const { vertProperties, triVerts } = result.getMesh();
      [...solids, result].forEach((solid) => solid.delete());
      return { positions: vertProperties as Float32Array, indices: triVerts };
    };
    const measure = (mesh: MeshLike): number => Solid.fromMesh(mesh).volume;
    race(name, { run: ours, measure }, { "manifold-3d": { run: theirs, measure } });
  }
}
