"""Renders `valley` for the gallery, through the add-on: cycles_picture.py FILE [WIDTH] [SAMPLES]
[SIZE]"""

import math
import sys
from pathlib import Path

from blender_session import bpy, empty_scene, import_terrain, install, wait_for
from support import ROOT

SUN_BEARING, SUN_HEIGHT = math.radians(240), math.radians(27)


def add(name: str, data: object, place: tuple[float, ...], turn: tuple[float, ...]) -> object:
    thing = bpy.data.objects.new(name, data)
    thing.location, thing.rotation_euler = place, turn
    bpy.context.collection.objects.link(thing)
    return thing


def main(file: str, width: str = "1600", samples: str = "24", size: str = "2049") -> None:
    install()
    empty_scene()
    wait_for(import_terrain(ROOT / "graphs/valley.ron", int(size)), "Up to date")
    scene, lens, sun = (
        bpy.context.scene,
        bpy.data.cameras.new("Eye"),
        bpy.data.lights.new("Sun", "SUN"),
    )
    lens.lens, lens.clip_end = 24, 20_000
    scene.camera = add("Eye", lens, (905, -1345, 4), (math.radians(99), 0, math.radians(-6)))
    sun.energy, sun.color = 5, (1, 0.93, 0.82)
    add("Sun", sun, (0, 0, 0), (math.pi / 2 - SUN_HEIGHT, 0, math.pi - SUN_BEARING))

    scene.world = bpy.data.worlds.new("Sky")
    tree = scene.world.node_tree
    sky, background = tree.nodes.new("ShaderNodeTexSky"), tree.nodes["Background"]
    sky.sun_disc, sky.sun_elevation, sky.sun_rotation = False, SUN_HEIGHT, SUN_BEARING
    tree.links.new(sky.outputs[0], background.inputs["Color"])
    background.inputs["Strength"].default_value = 0.16

    scene.render.engine, scene.cycles.samples, scene.cycles.max_bounces = "CYCLES", int(samples), 4
    scene.render.resolution_x, scene.render.resolution_y = int(width), int(width) * 9 // 16
    scene.view_settings.view_transform = "Standard"
    scene.render.image_settings.file_format, scene.render.filepath = (
        "JPEG",
        str(Path(file).absolute()),
    )
    bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
