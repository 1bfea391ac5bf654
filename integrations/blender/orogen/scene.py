"""An export as objects under one empty. Their data is replaced in place, so the user's changes to
them last."""

import json
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from numpy.typing import NDArray

from . import node_trees
from .glb import Glb, z_up

#: The custom property that says what one of our objects is, whatever it has been renamed to.
ROLE = "orogen_role"
#: The empty's property that points to them, since a user's copy of one has its role too.
PARTS = "orogen_parts"


def update(root: bpy.types.Object, terrain: Path) -> None:
    sidecar = json.loads(Path(f"{terrain}.json").read_text(encoding="utf-8"))

    def files(holds: str) -> list[tuple[str, Path]]:
        entries = [entry for entry in sidecar["alongside"] if entry["holds"] == holds]
        return [(entry["shows"], terrain.with_name(entry["file"])) for entry in entries]

    parts = _Parts(root)
    _ground(parts.get("Ground"), Glb(terrain), files("layer"))
    for _, path in files("water"):
        water = Glb(path)
        for node in water.json.get("nodes", []):
            mesh = _fill(parts.get("Water").data, water, water.primitive(node))
            if not mesh.materials:
                mesh.materials.append(node_trees.water())
    for output, path in files("instances"):
        points = Glb(path)
        for node in points.json.get("nodes", []):
            _flock(parts, f"{output}: {node['name']}", points, node)
    parts.empty_the_rest()


class _Parts:
    def __init__(self, root: bpy.types.Object) -> None:
        self._root = root
        listed = [part for part in root.get(PARTS, {}).values() if part and part.users_collection]
        self._known = {
            part[ROLE]: part for part in listed if part.parent == root and part.type == "MESH"
        }
        self._old = set(self._known)
        self._taken: set[str] = set()

    def get(self, role: str) -> bpy.types.Object:
        while role in self._taken:
            role += "'"
        self._taken.add(role)
        if role not in self._known:
            part = self._known[role] = bpy.data.objects.new(role, bpy.data.meshes.new(role))
            part[ROLE], part.parent = role, self._root
            for collection in self._root.users_collection:
                collection.objects.link(part)
            self._root[PARTS] = {
                str(index): known for index, known in enumerate(self._known.values())
            }
        return self._known[role]

    def is_new(self, part: bpy.types.Object) -> bool:
        return part[ROLE] not in self._old

    def empty_the_rest(self) -> None:
        """They keep their materials and modifiers, for when the graph has them again."""
        for role in self._known.keys() - self._taken:
            self._known[role].data.clear_geometry()


def _set(
    mesh: bpy.types.Mesh, name: str, kind: str, values: NDArray[Any], domain: str = "POINT"
) -> None:
    field = {"FLOAT": "value", "FLOAT_COLOR": "color"}.get(kind, "vector")
    mesh.attributes.new(name, kind, domain).data.foreach_set(
        field, values.astype(np.float32).ravel()
    )


def _place(mesh: bpy.types.Mesh, positions: NDArray[Any]) -> None:
    mesh.clear_geometry()
    mesh.vertices.add(len(positions))
    mesh.attributes["position"].data.foreach_set("vector", z_up(positions).ravel())


def _fill(mesh: bpy.types.Mesh, glb: Glb, primitive: dict[str, Any]) -> bpy.types.Mesh:
    attributes = primitive["attributes"]
    _place(mesh, glb.array(attributes["POSITION"]))
    corners = (
        glb.array(primitive["indices"]).ravel()
        if "indices" in primitive
        else np.arange(len(mesh.vertices))
    )
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners.astype(np.int32))
    mesh.polygons.add(len(corners) // 3)
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, dtype=np.int32))
    if "TEXCOORD_0" in attributes:
        from_top = glb.array(attributes["TEXCOORD_0"])
        _set(mesh, "UVMap", "FLOAT2", (from_top * [1, -1] + [0, 1])[corners], "CORNER")
    if "COLOR_0" in attributes:
        colors = glb.array(attributes["COLOR_0"])
        _set(
            mesh,
            node_trees.COLOR,
            "FLOAT_COLOR",
            np.pad(colors, [(0, 0), (0, 1)], constant_values=1),
        )
    mesh.update(calc_edges=True)
    return mesh


def _pixels(png: bytes, name: str) -> bpy.types.Image:
    """It is kept in the blend file, since the export is temporary."""
    image = bpy.data.images.new(name, 1, 1)
    image.pack(data=png, data_len=len(png))
    image.source = "FILE"
    return image


def _ground(part: bpy.types.Object, glb: Glb, layers: list[tuple[str, Path]]) -> None:
    mesh = _fill(part.data, glb, glb.primitive(glb.json["nodes"][0]))
    for name, path in layers:
        image = _pixels(path.read_bytes(), name)
        image.colorspace_settings.name = "Non-Color"
        rows = np.empty((image.size[1], image.size[0], 4), np.float32)
        image.pixels.foreach_get(rows.ravel())
        bpy.data.images.remove(image)
        _set(mesh, f"layer_{name}", "FLOAT", rows[::-1, :, 0])

    earlier, colors = part.get("orogen_colors"), None
    for entry in glb.json.get("images", []):
        colors = part["orogen_colors"] = _pixels(
            bytes(glb.view(entry["bufferView"])), "Ground colours"
        )
    if not mesh.materials:
        mesh.materials.append(node_trees.ground())
    node_trees.show_colors(mesh.materials[0], colors)
    if earlier:
        if colors:
            earlier.user_remap(colors)
        bpy.data.images.remove(earlier)


def _flock(parts: _Parts, name: str, glb: Glb, node: dict[str, Any]) -> None:
    part, stand_in = parts.get(name), parts.get(f"{name} stand-in")
    _fill(stand_in.data, glb, glb.primitive(node))
    if not stand_in.data.materials:
        stand_in.data.materials.append(node_trees.stand_in())
        stand_in.hide_viewport = stand_in.hide_render = True
    if parts.is_new(part):
        node_trees.instance_on(part, stand_in)
    instances = node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]
    _place(part.data, glb.array(instances["TRANSLATION"]))
    turns = glb.array(instances["ROTATION"])
    _set(
        part.data,
        node_trees.ROTATION,
        "FLOAT_VECTOR",
        2 * np.arctan2(turns[:, 1:2], turns[:, 3:]) * [0, 0, 1],
    )
    _set(part.data, node_trees.SCALE, "FLOAT_VECTOR", glb.array(instances["SCALE"]))
    part.data.update()
