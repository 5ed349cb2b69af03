"""polysect as the engine behind trimesh's own booleans.

    import polysect.trimesh
    polysect.trimesh.patch()

After that, `mesh.difference(other)`, `union` and `intersection` are exact, and keep colours and attributes.
"""

from collections.abc import Sequence
from typing import Any, Unpack

import trimesh.boolean

import polysect

__all__ = ["patch", "unpatch"]

_OPERATIONS = {
    "union": polysect.union,
    "intersection": polysect.intersection,
    "difference": polysect.difference,
}
_USUAL = trimesh.boolean._engines[None]


def _engine(
    meshes: Sequence[Any], operation: str, check_volume: bool = True, **options: Unpack[polysect.Options]
) -> Any:
    """`check_volume` changes nothing: what can be mended is, and a mesh that stays open is always refused."""
    return _OPERATIONS[operation](*meshes, **options)


def patch() -> None:
    """Makes polysect an engine of `trimesh.boolean`, under the name "polysect", and its default."""
    trimesh.boolean._engines.update({"polysect": _engine, None: _engine})
    trimesh.boolean.engines_available.update({"polysect", None})


def unpatch() -> None:
    """Makes trimesh's own choice the default again. The engine "polysect" stays."""
    trimesh.boolean._engines[None] = _USUAL
