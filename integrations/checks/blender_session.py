"""Blender as a module, with the add-on installed as a user would, in a home of its own."""

import importlib
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from support import OROGEN, ROOT, eventually

HOME = tempfile.TemporaryDirectory()
os.environ["BLENDER_USER_RESOURCES"] = HOME.name
bpy: Any = importlib.import_module("bpy")
ADD_ON = "bl_ext.user_default.orogen"


def install() -> None:
    package = shutil.make_archive(
        f"{HOME.name}/orogen", "zip", ROOT / "integrations/blender/orogen"
    )
    bpy.ops.extensions.package_install_files(
        filepath=package, repo="user_default", enable_on_install=True
    )
    bpy.context.preferences.addons[ADD_ON].preferences.program = OROGEN


def empty_scene() -> None:
    bpy.ops.wm.read_homefile(use_empty=True)


def wait_for(root: Any, words: str) -> None:
    """With no window, Blender runs no timers, so this calls the add-on's own."""
    following = importlib.import_module(f"{ADD_ON}.following")
    assert bpy.app.timers.is_registered(following.look)
    following.statuses.clear()

    def is_said() -> bool:
        following.look()
        said = "\n".join(following.statuses.get(root.session_uid, [following.WORKING]))
        assert said == following.WORKING or words in said, said
        return words in said

    eventually(words, is_said, seconds=600)


def import_terrain(graph: Path, size: int) -> Any:
    bpy.ops.orogen.import_terrain(filepath=str(graph.absolute()), size=size)
    return bpy.context.active_object
