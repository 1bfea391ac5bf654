"""The arrays in Orogen's own glb files. Blender's importer would make an object for every tree."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
TYPES = {5125: "<u4", 5126: "<f4"}


class Glb:
    def __init__(self, path: Path) -> None:
        contents = memoryview(path.read_bytes())
        json_end = 20 + int.from_bytes(contents[12:16], "little")
        self.json: dict[str, Any] = json.loads(bytes(contents[20:json_end]))
        self._binary = contents[json_end + 8 :]

    def view(self, index: int) -> memoryview:
        view = self.json["bufferViews"][index]
        return self._binary[view["byteOffset"] :][: view["byteLength"]]

    def array(self, index: int) -> NDArray[Any]:
        """An accessor, with a row for each of its items."""
        accessor = self.json["accessors"][index]
        numbers = np.frombuffer(self.view(accessor["bufferView"]), TYPES[accessor["componentType"]])
        first = accessor.get("byteOffset", 0) // 4
        return numbers.reshape(accessor["count"], -1)[:, first : first + WIDTHS[accessor["type"]]]

    def primitive(self, node: dict[str, Any]) -> dict[str, Any]:
        primitive: dict[str, Any] = self.json["meshes"][node["mesh"]]["primitives"][0]
        return primitive


def z_up(vectors: NDArray[Any]) -> NDArray[Any]:
    """From east, up and south to east, north and up."""
    return np.stack([vectors[:, 0], -vectors[:, 2], vectors[:, 1]], axis=1)
