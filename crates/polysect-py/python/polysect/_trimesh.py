"""trimesh's meshes as native ones and back, with their colours, textures and attributes."""

import io
from typing import Any

import numpy as np

from polysect import _arrays, _native
from polysect._native import Shape

TEXTURES = (
    "baseColorTexture",
    "metallicRoughnessTexture",
    "normalTexture",
    "occlusionTexture",
    "emissiveTexture",
)
GREY = (0.8, 0.8, 0.8, 1.0)


def with_attribute(shape: Shape, name: str, values: Any, is_by_corner: bool = False) -> Shape:
    array = np.asarray(values, dtype=float)
    rows = array[:, None] if array.ndim == 1 else array.reshape(-1, array.shape[-1])
    return _native.with_attribute(shape, name, _arrays.points(rows), is_by_corner or array.ndim == 3)


def from_trimesh(mesh: Any) -> Shape:
    shape, visual, count = _arrays.from_faces(mesh.vertices, mesh.faces), mesh.visual, len(mesh.faces)
    if not count:
        return shape
    for name, values in mesh.vertex_attributes.items():
        array = np.asarray(values)
        if array.dtype.kind in "fiu" and array.ndim in (1, 2) and len(array) == len(mesh.vertices):
            shape = with_attribute(shape, str(name), array)
    if visual.kind == "texture":
        if visual.uv is not None and len(visual.uv) == len(mesh.vertices):
            shape = with_attribute(shape, "uv", visual.uv[:, :2])
        materials = getattr(visual.material, "materials", [visual.material])
        of_face = np.zeros(count, dtype=int) if visual.face_materials is None else visual.face_materials
        return _native.with_looks(shape, [_look(each) for each in materials], _arrays.indices(of_face))
    if visual.kind is None:
        return shape
    corners = visual.vertex_colors[mesh.faces] if visual.kind == "vertex" else visual.face_colors[:, None]
    if (corners != corners[:, :1]).any():
        return with_attribute(shape, "colour", corners / 255)
    colours, of_face = np.unique(corners[:, 0], axis=0, return_inverse=True)
    looks = [(f"colour_{bytes(rgba).hex()}", (rgba / 255).tolist(), None) for rgba in colours]
    return _native.with_looks(shape, looks, _arrays.indices(of_face.ravel()))


def _look(material: Any) -> Any:
    material = material if hasattr(material, "baseColorTexture") else material.to_pbr()
    files = []
    for role in TEXTURES:
        if (image := getattr(material, role)) is not None:
            image.save(file := io.BytesIO(), "PNG")
            files.append((role, file.getvalue()))
    rgba = [1.0] * 4 if material.baseColorFactor is None else (material.baseColorFactor / 255).tolist()
    metallic, roughness = (
        1 if each is None else each for each in (material.metallicFactor, material.roughnessFactor)
    )
    emissive = [0.0] * 3 if material.emissiveFactor is None else list(material.emissiveFactor)
    return material.name or "material", rgba, (metallic, roughness, emissive, files)


def _material(name: str, rgba: Any, shading: Any) -> Any:
    import trimesh

    metallic, roughness, emissive, files = shading or (0, 1, [0, 0, 0], [])
    textures = {}
    for role, file in files:
        from PIL import Image

        textures[role] = Image.open(io.BytesIO(file))
    factors = {"metallicFactor": metallic, "roughnessFactor": roughness, "emissiveFactor": emissive}
    return trimesh.visual.material.PBRMaterial(name=name, baseColorFactor=_bytes(rgba), **factors, **textures)


def _bytes(shares: Any) -> Any:
    return np.round(255 * np.clip(shares, 0, 1)).astype(np.uint8)


def _by_vertex(corners: Any, count: int, values: Any) -> Any:
    """For each vertex, the values of its first corner that has any."""
    rows = np.full((count, values.shape[1]), np.nan)
    present = np.flatnonzero(~np.isnan(values).any(axis=1))
    vertices, firsts = np.unique(corners[present], return_index=True)
    rows[vertices] = values[present[firsts]]
    return rows


def to_trimesh(shape: Shape) -> Any:
    """trimesh keeps attributes on vertices, and takes a mesh whose vertices are repeated to be open.

    So a vertex at which values jump gets those of its first face. Only the seams of a texture are cut open.
    """
    import trimesh

    shape = shape.triangulated()
    vertices, corners, _ = _native.mesh_arrays(shape)
    # Processing would merge the vertices that keep touching shells manifold.
    if shape.is_plain:
        return trimesh.Trimesh(vertices, corners.reshape(-1, 3), process=False)
    attributes, (looks, of_face) = dict(_native.attributes(shape)), _native.looks(shape)
    # The last is for faces without a look.
    palette = np.array([[*rgba, 1][:4] if len(rgba) > 2 else GREY for _, rgba, _ in looks] + [GREY])
    rows = {name: _by_vertex(corners, len(vertices), values) for name, values in attributes.items()}
    filled = {name: np.where(np.isnan(own), rows[name][corners], own) for name, own in attributes.items()}

    def jumps(name: str) -> bool:
        return name in rows and not np.allclose(filled[name], rows[name][corners], atol=1e-6, equal_nan=True)

    if jumps("uv"):
        keys = np.column_stack([corners, *(np.nan_to_num(own).astype(np.float32) for own in filled.values())])
        _, firsts, numbers = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        vertices, corners = vertices[corners[firsts]], numbers.ravel()
        rows = {name: own[firsts] for name, own in filled.items()}
    elif jumps("normal"):
        del rows["normal"]
    if "colour" in rows:
        own = rows["colour"]
        of_look = _by_vertex(corners, len(vertices), np.repeat(palette[of_face], 3, axis=0))[
            :, : own.shape[1]
        ]
        rows["colour"] = _bytes(np.nan_to_num(np.where(np.isnan(own), of_look, own)))
    rows = {name: np.nan_to_num(values) for name, values in rows.items()}
    mesh = trimesh.Trimesh(
        vertices, corners.reshape(-1, 3), vertex_normals=rows.pop("normal", None), process=False
    )
    if "uv" in rows:
        materials = [
            _material(name, rgba, shading) for (name, _, shading), rgba in zip(looks, palette, strict=False)
        ]
        if len(materials) > 1:
            several = trimesh.visual.material.MultiMaterial([*materials, _material("default", GREY, None)])
            of_face = of_face % len(palette)
            mesh.visual = trimesh.visual.TextureVisuals(rows.pop("uv"), several, face_materials=of_face)
        else:
            mesh.visual = trimesh.visual.TextureVisuals(rows.pop("uv"), materials[0] if materials else None)
    elif "colour" in rows:
        mesh.visual.vertex_colors = rows.pop("colour")
    elif looks:
        mesh.visual.face_colors = _bytes(palette[of_face])
    mesh.vertex_attributes.update(
        {name: each[:, 0] if each.shape[1] == 1 else each for name, each in rows.items()}
    )
    return mesh
