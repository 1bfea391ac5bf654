"""Keeping each terrain up to date with its graph."""

import atexit
from pathlib import Path

import bpy

from . import scene
from .exporter import Exporter, Job

SECONDS_BETWEEN_LOOKS = 0.25
WORKING = "Exporting…"
DONE = "Up to date."
#: The empty's property that names the export that it shows. An undo takes it back along
#: with the meshes.
SHOWN = "orogen_shown"

#: Both by the session's id of a terrain's empty, which lasts through an undo.
_exporters: dict[int, Exporter] = {}
statuses: dict[int, list[str]] = {}


def _job(root: bpy.types.Object) -> Job:
    program = bpy.context.preferences.addons[__package__].preferences.program
    graph = Path(bpy.path.abspath(root.orogen.graph))
    return Job(bpy.path.abspath(program) or "orogen", graph, root.orogen.size)


def restart(root: bpy.types.Object) -> None:
    if root.session_uid in _exporters:
        _exporters.pop(root.session_uid).close()


def look() -> float:
    """Starts and stops exporters, and shows what they have finished. Returns the time to the next
    look."""
    terrains = (
        root
        for root in bpy.data.objects
        if root.orogen.graph and root.users_collection and not root.library
    )
    roots = {root.session_uid: root for root in terrains if root.orogen.follows}
    for key, exporter in list(_exporters.items()):
        if key not in roots or exporter.job != _job(roots[key]):
            _exporters.pop(key).close()
    for key, root in roots.items():
        if key not in _exporters:
            _exporters[key] = Exporter(_job(root))
            _report(root, [WORKING])
        # A mesh can be neither replaced while it is being edited, nor while it is being rendered.
        if bpy.context.mode == "OBJECT" and not bpy.app.is_job_running("RENDER"):
            _show_news(root, _exporters[key])
    return SECONDS_BETWEEN_LOOKS


def _show_news(root: bpy.types.Object, exporter: Exporter) -> None:
    news = exporter.news()
    try:
        if exporter.newest and root.get(SHOWN) != exporter.newest:
            root[SHOWN] = exporter.newest
            scene.update(root, exporter.terrain)
    # Blender stops a timer that raises, and every terrain would stop with it.
    except Exception as error:  # noqa: BLE001
        _report(root, [f"The export could not be read: {error!r}"])
    else:
        if news:
            _report(root, news[-1].errors or [DONE, *news[-1].warnings])


def _report(root: bpy.types.Object, lines: list[str]) -> None:
    statuses[root.session_uid] = lines
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            area.tag_redraw()


def _close_all() -> None:
    while _exporters:
        _exporters.popitem()[1].close()


def start() -> None:
    bpy.app.timers.register(look, persistent=True)
    atexit.register(_close_all)


def stop() -> None:
    if bpy.app.timers.is_registered(look):
        bpy.app.timers.unregister(look)
    atexit.unregister(_close_all)
    _close_all()
