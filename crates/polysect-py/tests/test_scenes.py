"""The program's reading of glTF scenes and of slicers' projects."""

import base64
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
import trimesh
from program import polysect

pytestmark = pytest.mark.usefixtures("in_new_folder")
CUBE = trimesh.creation.box(bounds=[[0, 0, 0], [1, 1, 1]])


def facts(name):
    return json.loads(polysect("info", name, "--json").stdout)


def gltf(nodes, arrays=(), primitive=None, **members):
    """A unit cube. Further arrays become the accessors from 2 on."""
    model = {"asset": {"version": "2.0"}, "nodes": nodes, "buffers": [], "bufferViews": [], "accessors": []}
    model["meshes"] = [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1} | (primitive or {})]}]
    for at, array in enumerate(map(np.array, [CUBE.vertices, CUBE.faces.reshape(-1, 1), *arrays])):
        data = array.astype("<f4" if array.dtype.kind == "f" else "<u2").tobytes()
        model["buffers"] += [
            {"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}
        ]
        model["bufferViews"] += [{"buffer": at, "byteLength": len(data)}]
        kind = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}[array.shape[1]]
        number = 5126 if array.dtype.kind == "f" else 5123
        model["accessors"] += [{"bufferView": at, "componentType": number, "count": len(array), "type": kind}]
    model["buffers"] += [{"byteLength": 4, "uri": "missing-animation.bin"}]
    Path("a.gltf").write_text(json.dumps(model | members))
    return "a.gltf"


def test_transforms_keep_their_digits():
    nodes = [{"mesh": 0, "translation": [5e5, 0, z]} for z in (5400000.2, 5400000.8)]
    assert facts(gltf(nodes))["measure"] == pytest.approx(1.6, abs=1e-8)


def test_what_does_not_concern_the_shape_does_not_block_it():
    members = {
        "scenes": [{"nodes": [0]}, {}],
        "extensionsRequired": ["KHR_texture_basisu", "KHR_animation_pointer", "KHR_draco_mesh_compression"],
        "animations": [{"channels": [{"sampler": 0, "target": {"path": "pointer"}}]}],
        "materials": [{"emissiveTexture": {"index": 0}}],
        "textures": [{"extensions": {"KHR_texture_basisu": {"source": 0}}}],
    }
    assert facts(gltf([{"mesh": 0}], primitive={"material": 0}, **members))["measure"] == 1
    compressed = gltf([{"mesh": 0}], primitive={"extensions": {"KHR_draco_mesh_compression": {}}}, **members)
    assert "draco" in polysect("info", compressed, status=2).stderr


def test_instances_count():
    instances = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2, "SCALE": 3}}}
    arrays = [[[0.0, 0, 0], [5, 0, 0]], [[1.0, 1, 1], [-2, 1, 1]]]
    found = facts(gltf([{"mesh": 0, "scale": [1, 1, 2], "extensions": instances}], arrays))
    assert (found["measure"], found["components"]) == (6, 2)


def test_a_mesh_has_the_pose_of_its_morph_weights_and_joints():
    assert (
        facts(gltf([{"mesh": 0, "weights": [0.5]}], [2 * CUBE.vertices], {"targets": [{"POSITION": 2}]}))[
            "measure"
        ]
        == 8
    )
    joints = np.outer(CUBE.vertices[:, 2], [1, 0, 0, 0]).astype(int)
    nodes = [{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {}, {"translation": [0, 0, 2]}]
    attributes = {"attributes": {"POSITION": 0, "JOINTS_0": 2, "WEIGHTS_0": 3}}
    assert (
        facts(gltf(nodes, [joints, [[1.0, 0, 0, 0]] * 8], attributes, skins=[{"joints": [1, 2]}]))["measure"]
        == 3
    )


def mesh(*boxes):
    whole = trimesh.util.concatenate(
        [trimesh.creation.box(bounds=[[low] * 3, [high] * 3]) for low, high in boxes]
    )
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in whole.vertices)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in whole.faces)
    return f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"


def project(objects, items, part, settings):
    with zipfile.ZipFile("a.3mf", "w") as archive:
        archive.writestr(
            "3D/3dmodel.model", f"<model><resources>{objects}</resources><build>{items}</build></model>"
        )
        archive.writestr(f"Metadata/{part}.config", f"<config>{settings}</config>")
    return "a.3mf"


def test_a_negative_volume_of_prusaslicer_cuts_only_its_own_object():
    objects = (
        f'<object id="1">{mesh((0, 4), (3, 6), (-9, 9))}</object><object id="2">{mesh((4.5, 5.5))}</object>'
    )
    items = (
        '<item objectid="1"/><item objectid="2"/><item objectid="1" transform="1 0 0 0 1 0 0 0 1 20 0 0"/>'
    )
    volumes = "".join(
        f'<volume firstid="{at}" lastid="{at + 11}"><metadata key="volume_type" value="{kind}"/></volume>'
        for at, kind in [(0, "ModelPart"), (12, "NegativeVolume"), (24, "ParameterModifier")]
    )
    assert (
        facts(project(objects, items, "Slic3r_PE_model", f'<object id="1">{volumes}</object>'))["measure"]
        == 127
    )


def test_the_parts_of_bambu_studio_have_their_roles():
    objects = f'<object id="1">{mesh((0, 4))}</object><object id="2" type="other">{mesh((3, 6))}</object>'
    moved = '<component objectid="1" transform="1 0 0 0 1 0 0 0 1 9 0 0"/>'
    components = f'<components><component objectid="1"/><component objectid="2"/>{moved}</components>'
    objects += f'<object id="3">{components}</object>'
    roles = [(1, "normal_part"), (2, "negative_part"), (1, "modifier_part")]
    parts = "".join(f'<part id="{number}" subtype="{kind}"/>' for number, kind in roles)
    name = project(objects, '<item objectid="3"/>', "model_settings", f'<object id="3">{parts}</object>')
    assert facts(name)["measure"] == 63
    polysect("union", name, "-o", "a.stl")
    assert trimesh.load("a.stl").volume == pytest.approx(63)
