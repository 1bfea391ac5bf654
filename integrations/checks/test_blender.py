import csv
import os
from pathlib import Path

import numpy as np
import pytest
from blender_session import ADD_ON, bpy, empty_scene, import_terrain, install, wait_for
from PIL import Image
from support import HILLS, OROGEN, heights, orogen, sidecar


@pytest.fixture(scope="module", autouse=True)
def add_on():
    install()
    yield
    bpy.ops.preferences.addon_disable(module=ADD_ON)


@pytest.fixture(autouse=True)
def scene():
    empty_scene()


def vertices(thing):
    thing = thing.evaluated_get(bpy.context.evaluated_depsgraph_get())
    return np.array([thing.matrix_world @ vertex.co for vertex in thing.data.vertices])


def largest_error(thing, expected):
    """Its north-west corner is to be at the origin, and it 640 m wide."""
    points, last = vertices(thing), len(expected) - 1
    cells = points[:, :2] * [1, -1] * last / 640
    columns, rows = np.rint(cells).astype(int).T
    assert (
        len(points) == expected.size
        and np.abs(cells - np.rint(cells)).max() < 1e-3
        and cells.min() > -1e-3
    )
    return np.abs(points[:, 2] - expected[rows, columns]).max()


def test_the_add_on_builds_the_ground_its_layers_water_and_instances():
    graph = Path("-a $(touch pwned); b.ron")
    graph.write_text(HILLS)
    wait_for(import_terrain(graph, 65), "Up to date")
    ground = bpy.data.objects["Ground"]
    assert largest_error(ground, heights("hills.ron", 65)) < 1e-3 and not Path("pwned").exists()
    assert all(face.normal.z > 0 for face in ground.data.polygons) and not ground.data.validate()
    assert set(vertices(bpy.data.objects["Water"])[:, 2]) == {-12}

    orogen("export hills.ron --output layers --size 65 -o w.png")
    assert len(files := list(Path().glob("w_layer_*.png"))) > 3
    for file in files:
        weights = [item.value for item in ground.data.attributes[file.stem[2:]].data]
        assert np.abs(255 * np.array(weights) - np.ravel(Image.open(file))).max() < 0.01

    orogen("export hills.ron --node look.color --size 65 -o color.png")
    texels = np.reshape(
        ground.active_material.node_tree.nodes["Orogen colours"].image.pixels[:], (65, 65, 4)
    )
    uvs = {
        loop.vertex_index: ground.data.uv_layers.active.uv[loop.index].vector[:]
        for loop in ground.data.loops
    }
    places = 65 * np.array([uvs[index] for index in range(65 * 65)]) - 0.5
    columns, rows = np.rint(places).astype(int).T
    assert np.abs(places - np.rint(places)).max() < 1e-3
    assert (
        np.abs(255 * texels[rows, columns, :3] - np.reshape(Image.open("color.png"), (-1, 3))).max()
        < 0.01
    )

    orogen("export hills.ron --output trees -o trees.csv")
    points = np.array(
        [row[:5] for row in csv.reader(Path("trees.csv").read_text().splitlines()[1:])], float
    )
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    matrices = np.array(
        [
            one.matrix_world.copy()
            for one in instances
            if one.is_instance and one.object.type == "MESH"
        ]
    )
    assert len(points) > 50 and np.abs(matrices[:, :3, 3] - points[:, :3] * [1, -1, 1]).max() < 0.01
    clockwise = points[:, 4] * np.exp(-1j * np.radians(points[:, 3]))
    assert np.abs(matrices[:, 0, 0] + 1j * matrices[:, 1, 0] - clockwise).max() < 0.01


@pytest.mark.parametrize("name", ["trees: oak", "Ground"])
def test_cycles_shows_it_green(name):
    wait_for(import_terrain(Path("hills.ron"), 33), "Up to date")
    scene, lens = bpy.context.scene, bpy.data.cameras.new("Above")
    for thing in scene.objects:
        thing.hide_render = thing.name != name
    lens.type, lens.ortho_scale = "ORTHO", 640
    scene.camera, scene.world = bpy.data.objects.new("Above", lens), bpy.data.worlds.new("White")
    scene.camera.location = (320, -320, 500)
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (1, 1, 1, 1)
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x = scene.render.resolution_y = 256
    scene.render.film_transparent, scene.render.filepath = True, os.path.abspath("above.png")
    bpy.ops.render.render(write_still=True)
    pixels = np.array(Image.open("above.png"), int)
    red, green, blue, _ = pixels[pixels[..., 3] > 200].mean(axis=0)
    assert green > red > 30 and green > blue + 10


def test_it_follows_saves_keeps_the_users_changes_and_outlasts_a_mistake():
    root = import_terrain(Path("hills.ron"), 33)
    wait_for(root, "Up to date")
    ground, counts = bpy.data.objects["Ground"], (len(bpy.data.objects), len(bpy.data.images))
    ground.name, ground.active_material = "Mine", bpy.data.materials.new("Paint")

    Path("new").write_text(HILLS.replace("amplitude: 60", "amplitude: 90"))
    os.replace("new", "hills.ron")
    wait_for(root, "Up to date")
    higher = heights("hills.ron", 33)
    assert largest_error(ground, higher) < 1e-3 and ground.active_material.name == "Paint"
    assert (len(bpy.data.objects), len(bpy.data.images)) == counts

    Path("hills.ron").write_text(HILLS.replace("Fbm", "Fbn"))
    wait_for(root, "Fbn")
    assert largest_error(ground, higher) < 1e-3

    Path("hills.ron").write_text(
        HILLS.replace(', "trees": "trees"', "").replace(', "layers": "look"', "")
    )
    wait_for(root, "Up to date")
    assert len(bpy.data.objects["trees: oak"].data.vertices) == 0

    bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath("saved.blend"))
    empty_scene()
    Path("hills.ron").write_text(HILLS)
    bpy.ops.wm.open_mainfile(filepath=os.path.abspath("saved.blend"))
    wait_for(bpy.data.objects["hills"], "Up to date")
    assert len(bpy.data.objects["trees: oak"].data.vertices) > 50


def test_a_copy_is_left_alone_and_points_keep_one_modifier():
    root = import_terrain(Path("hills.ron"), 33)
    wait_for(root, "Up to date")
    ground, lower = bpy.data.objects["Ground"], heights("hills.ron", 33)
    copy = ground.copy()
    copy.data = ground.data.copy()
    bpy.context.collection.objects.link(copy)
    bpy.data.objects.remove(bpy.data.objects["trees: oak stand-in"])

    Path("hills.ron").write_text(HILLS.replace("amplitude: 60", "amplitude: 90"))
    wait_for(root, "Up to date")
    assert (
        largest_error(ground, heights("hills.ron", 33)) < 1e-3 and largest_error(copy, lower) < 1e-3
    )
    assert len(bpy.data.objects["trees: oak"].modifiers) == 1


def test_a_missing_program_is_explained():
    preferences = bpy.context.preferences.addons[ADD_ON].preferences
    preferences.program = "/nowhere/orogen"
    try:
        wait_for(import_terrain(Path("hills.ron"), 33), "preferences")
    finally:
        preferences.program = OROGEN


def test_displace_with_the_printed_settings_gives_the_heights():
    orogen("export curved.ron -o a.exr --target blender --size 65")
    told = sidecar("a.exr")["settings"]
    cuts = {name: told[name] for name in ("x_subdivisions", "y_subdivisions")}
    bpy.ops.mesh.primitive_grid_add(size=told["plane_size_x"], location=(320, -320, 0), **cuts)
    texture = bpy.data.textures.new("heights", "IMAGE")
    texture.image = bpy.data.images.load(os.path.abspath("a.exr"))
    texture.image.colorspace_settings.name = told["color_space"]
    texture.extension, texture.use_interpolation = (
        told["texture_extension"].upper(),
        told["texture_interpolation"],
    )
    texture.use_clamp = told["texture_clamp"]
    displace = bpy.context.object.modifiers.new("Displace", "DISPLACE")
    displace.texture, displace.texture_coords = texture, told["displace_coordinates"]
    displace.mid_level, displace.strength = told["displace_midlevel"], told["displace_strength"]
    assert largest_error(bpy.context.object, heights("curved.ron", 65)) < 1e-3


@pytest.mark.parametrize("file", ["a.glb", "a.obj"])
def test_blenders_own_importers_read_a_mesh(file):
    orogen(f"export hills.ron -o {file} --target blender --size 33")
    (bpy.ops.import_scene.gltf if file == "a.glb" else bpy.ops.wm.obj_import)(filepath=file)
    assert largest_error(bpy.context.selected_objects[0], heights("hills.ron", 33)) < 1e-3


def test_a_terraced_obj_has_a_colour_for_each_terrace():
    orogen("export hills.ron -o a.obj --size 33 --terraces 4")
    bpy.ops.wm.obj_import(filepath="a.obj")
    surfaces = [
        material.node_tree.nodes["Principled BSDF"]
        for material in bpy.context.object.data.materials
    ]
    assert len({surface.inputs["Base Color"].default_value[:] for surface in surfaces}) == 4
