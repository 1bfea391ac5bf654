"""Terrain from an Orogen graph: File > Import > Orogen Terrain."""

from . import following, interface


def register() -> None:
    interface.register()
    following.start()


def unregister() -> None:
    following.stop()
    interface.unregister()
