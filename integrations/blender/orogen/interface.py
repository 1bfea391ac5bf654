"""The menu entry, the panel and the preferences."""

import textwrap
from pathlib import Path

import bpy
from bpy.props import BoolProperty, IntProperty, PointerProperty, StringProperty
from bpy_extras.io_utils import ImportHelper

from . import following

SIZE = {
    "name": "Size",
    "description": "Samples along the longer side",
    "default": 1025,
    "min": 2,
    "max": 4097,
}
#: Metres. Blender's own view ends long before a terrain does.
LEAST_CLIP_END = 50_000


class OrogenPreferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    program: StringProperty(
        name="Program", description="The orogen program, unless it is on PATH", subtype="FILE_PATH"
    )

    def draw(self, _context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


class OrogenTerrain(bpy.types.PropertyGroup):
    graph: StringProperty(name="Graph", subtype="FILE_PATH")
    size: IntProperty(**SIZE)
    follows: BoolProperty(
        name="Follow the File", description="Rebuild whenever the graph is saved", default=True
    )


class ImportTerrain(bpy.types.Operator, ImportHelper):
    """Add the terrain of an Orogen graph, at its true size"""

    bl_idname = "orogen.import_terrain"
    bl_label = "Import Terrain"
    bl_options = {"REGISTER", "UNDO"}

    filter_glob: StringProperty(default="*.ron", options={"HIDDEN"})
    size: IntProperty(**SIZE)

    def execute(self, context: bpy.types.Context) -> set[str]:
        root = bpy.data.objects.new(Path(self.filepath).stem, None)
        root.orogen.graph, root.orogen.size = self.filepath, self.size
        context.collection.objects.link(root)
        context.view_layer.objects.active = root
        for area in context.screen.areas if context.screen else []:
            if area.type == "VIEW_3D":
                view = area.spaces.active
                view.clip_start, view.clip_end = (
                    max(view.clip_start, 0.5),
                    max(view.clip_end, LEAST_CLIP_END),
                )
        self.report(
            {"INFO"}, "The terrain is on its way; the sidebar's Orogen tab tells how it goes"
        )
        return {"FINISHED"}


def _root_of(context: bpy.types.Context) -> bpy.types.Object | None:
    part = context.active_object
    while part and not part.orogen.graph:
        part = part.parent
    return part


class Rebuild(bpy.types.Operator):
    """Export the graph afresh, and follow it"""

    bl_idname = "orogen.rebuild"
    bl_label = "Rebuild"

    def execute(self, context: bpy.types.Context) -> set[str]:
        if root := _root_of(context):
            root.orogen.follows = True
            following.restart(root)
        return {"FINISHED"}


class TerrainPanel(bpy.types.Panel):
    bl_idname = "OROGEN_PT_terrain"
    bl_label = "Terrain"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Orogen"

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator(ImportTerrain.bl_idname)
        if root := _root_of(context):
            for name in ("graph", "size", "follows"):
                self.layout.prop(root.orogen, name)
            self.layout.operator(Rebuild.bl_idname)
            column = self.layout.column(align=True)
            for message in (
                following.statuses.get(root.session_uid, []) if root.orogen.follows else []
            ):
                for line in textwrap.wrap(message, max(context.region.width // 8, 20)):
                    column.label(text=line)


def _menu_entry(menu: bpy.types.Menu, _context: bpy.types.Context) -> None:
    menu.layout.operator(ImportTerrain.bl_idname, text="Orogen Terrain (.ron)")


CLASSES = (OrogenPreferences, OrogenTerrain, ImportTerrain, Rebuild, TerrainPanel)


def register() -> None:
    for own in CLASSES:
        bpy.utils.register_class(own)
    bpy.types.Object.orogen = PointerProperty(type=OrogenTerrain)
    bpy.types.TOPBAR_MT_file_import.append(_menu_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_import.remove(_menu_entry)
    del bpy.types.Object.orogen
    for own in reversed(CLASSES):
        bpy.utils.unregister_class(own)
