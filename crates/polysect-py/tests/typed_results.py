"""The type checker reads this, and so proves that a result's type follows its operand's. It is never run."""

from typing import assert_type

import shapely

import polysect
from polysect import Layer, Mesh, Polysolid, Region


def use(mesh: Mesh, region: Region, layer: Layer, exact: Polysolid, plot: shapely.Polygon) -> None:
    assert_type(polysect.difference(mesh, mesh), Mesh)
    assert_type(polysect.union([mesh, mesh], tolerance="auto"), Mesh)
    assert_type(polysect.union_all([region]), Region)
    assert_type(polysect.xor(exact, mesh), Polysolid)
    assert_type(polysect.union(plot, plot), shapely.Polygon | shapely.MultiPolygon)
    assert_type(polysect.offset(region, 1, join="mitre"), Region)
    assert_type(polysect.clip(layer, plot), Layer)
    assert_type(polysect.overlay(layer, layer, "union"), Layer)
    assert_type(region - plot, Region)
