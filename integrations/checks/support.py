"""What the checks against real programs share. scripts/test-programs.sh installs those, and sets
the variables."""

import json
import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[2]
OROGEN = os.environ["OROGEN"]
#: Holds `node_modules`, and takes the pictures that the checks make.
TOOLS = Path(os.environ["OROGEN_TOOLS"])

HILLS = """Terrain(version: 2, world: (size: 640, sea_level: -12), nodes: {
    "hills": Fbm(scale: 400, amplitude: 60, octaves: 5),
    "look": Layers(ground: "hills", biome: Temperate),
    "trees": Scatter(ground: "hills", kind: "oak", model: Broadleaf, spacing: 25),
}, outputs: {"height": "hills", "layers": "look", "trees": "trees"})"""

CURVED = """Terrain(version: 1, world: (size: 640), nodes: {
    "a": Swiss(scale: 400, amplitude: 80, octaves: 5), "b": Warp(input: "a", strength: 30),
    "c": Curve(input: "b", max: 200, points: [(0, 0), (0.5, 0.3), (1, 1)]),
}, outputs: {"height": "c"})"""


def run(*arguments: object, **options: Any) -> str:
    command = [str(argument) for argument in arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, f"{command} gave {done.returncode}: {done.stdout}{done.stderr}"
    return str(done.stdout)


def orogen(arguments: str) -> str:
    return run(OROGEN, *arguments.split())


def heights(graph: str, side: int) -> NDArray[np.float32]:
    """North row first."""
    orogen(f"export {graph} -o reference.r32 --size {side}")
    return np.fromfile("reference.r32", "<f4").reshape(-1, side)


def sidecar(file: str) -> Any:
    return json.loads(Path(f"{file}.json").read_text())


def eventually(what: str, condition: Callable[[], object], seconds: float = 180) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"{what} never came"
        time.sleep(0.2)
