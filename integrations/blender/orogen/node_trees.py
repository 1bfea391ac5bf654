"""The materials and the instancing that a terrain starts with. They are made once, and are then the
user's."""

from typing import Any

import bpy

#: Cycles keeps the name "color" for volumes, and reads it as black on a mesh.
COLOR = "tint"
ROTATION = "rotation"
SCALE = "scale"
COLOR_NODE = "Orogen colours"
#: Linear RGB, for a graph with no colour.
BARE = (0.36, 0.33, 0.28, 1.0)


#: Values or sockets, by the name or the index of the input that they feed.
Inputs = dict[Any, Any]


class _Builder:
    def __init__(self, tree: bpy.types.NodeTree) -> None:
        self._tree = tree
        self._count = 0

    def node(self, kind: str, inputs: Inputs | None = None, **settings: Any) -> bpy.types.Node:
        node = self._tree.nodes.new(kind)
        node.location = (-1400 + 280 * (self._count // 2), 300 - 320 * (self._count % 2))
        self._count += 1
        for name, value in settings.items():
            setattr(node, name, value)
        self.feed(node, inputs or {})
        return node

    def feed(self, node: bpy.types.Node, inputs: Inputs) -> None:
        for name, value in inputs.items():
            if isinstance(value, bpy.types.NodeSocket):
                self._tree.links.new(value, node.inputs[name])
            else:
                node.inputs[name].default_value = value


def _material(name: str) -> tuple[bpy.types.Material, _Builder, bpy.types.Node]:
    material = bpy.data.materials.new(name)
    if material.node_tree is None:
        material.use_nodes = True
    surface = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
    return material, _Builder(material.node_tree), surface


def _noise(nodes: _Builder, metres: float, detail: float) -> bpy.types.NodeSocket:
    place = nodes.node("ShaderNodeTexCoord").outputs["Object"]
    inputs: Inputs = {"Vector": place, "Scale": 1 / metres, "Detail": detail, "Roughness": 0.7}
    return nodes.node("ShaderNodeTexNoise", inputs).outputs[0]


def ground() -> bpy.types.Material:
    material, nodes, surface = _material("Ground")
    grain = _noise(nodes, metres=3, detail=6)
    colors = nodes.node(
        "ShaderNodeTexImage", name=COLOR_NODE, extension="EXTEND", interpolation="Cubic"
    )
    shade = nodes.node("ShaderNodeMapRange", {0: grain, "To Min": 0.2, "To Max": 1.8})
    shaded = nodes.node(
        "ShaderNodeVectorMath", {0: colors.outputs[0], "Scale": shade.outputs[0]}, operation="SCALE"
    )
    bump = nodes.node("ShaderNodeBump", {"Height": grain, "Distance": 0.5})
    matt = {"Roughness": 1, "Specular IOR Level": 0.1}
    nodes.feed(surface, {"Base Color": shaded.outputs[0], "Normal": bump.outputs[0], **matt})
    return material


def show_colors(material: bpy.types.Material | None, colors: bpy.types.Image | None) -> None:
    node = material.node_tree.nodes.get(COLOR_NODE) if material and material.node_tree else None
    if node and colors:
        node.image = colors
    elif node:
        node.image = bpy.data.images.get("Bare ground") or bpy.data.images.new(
            "Bare ground", 1, 1, float_buffer=True
        )
        node.image.generated_color = BARE


def water() -> bpy.types.Material:
    material, nodes, surface = _material("Water")
    ripples = nodes.node(
        "ShaderNodeBump", {"Height": _noise(nodes, metres=1.5, detail=2), "Distance": 0.02}
    )
    material.diffuse_color = (0.01, 0.04, 0.05, 1)
    inputs = {
        "Base Color": material.diffuse_color,
        "Roughness": 0.04,
        "IOR": 1.33,
        "Normal": ripples.outputs[0],
    }
    nodes.feed(surface, inputs)
    return material


def stand_in() -> bpy.types.Material:
    material, nodes, surface = _material("Stand-in")
    color = nodes.node("ShaderNodeAttribute", attribute_name=COLOR).outputs["Color"]
    nodes.feed(surface, {"Base Color": color, "Roughness": 1, "Specular IOR Level": 0.05})
    return material


def instance_on(points: bpy.types.Object, model: bpy.types.Object) -> None:
    """The model is an input of the modifier, where the user can put their own."""
    tree = bpy.data.node_groups.new("Orogen instances", "GeometryNodeTree")
    tree.interface.new_socket("Points", in_out="INPUT", socket_type="NodeSocketGeometry")
    model_input = tree.interface.new_socket("Model", in_out="INPUT", socket_type="NodeSocketObject")
    tree.interface.new_socket("Instances", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    nodes = _Builder(tree)
    given = nodes.node("NodeGroupInput").outputs
    instance = nodes.node("GeometryNodeObjectInfo", {"Object": given["Model"], "As Instance": True})
    rotation, scale = (
        nodes.node(
            "GeometryNodeInputNamedAttribute", {"Name": name}, data_type="FLOAT_VECTOR"
        ).outputs[0]
        for name in (ROTATION, SCALE)
    )
    inputs = {
        "Points": given["Points"],
        "Instance": instance.outputs["Geometry"],
        "Rotation": rotation,
        "Scale": scale,
    }
    nodes.node(
        "NodeGroupOutput", {0: nodes.node("GeometryNodeInstanceOnPoints", inputs).outputs[0]}
    )
    modifier = points.modifiers.new("Instances", "NODES")
    modifier.node_group = tree
    modifier[model_input.identifier] = model
