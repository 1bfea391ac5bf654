"""The Windows build under Wine, on Vulkan. DirectX 12 does not run there."""

import contextlib
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import ImageGrab
from support import HILLS, TOOLS, eventually, heights, run

PROGRAMS = Path(os.environ.get("OROGEN_FOR_WINDOWS", "not built"))
CONSOLE, WINDOWED = PROGRAMS / "orogen.exe", PROGRAMS / "orogen-editor.exe"
# Rust's standard library needs this function, which Wine 8 lacks.
RANDOM = """#include <windows.h>
BOOLEAN WINAPI SystemFunction036(void *bytes, ULONG count);
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) {
    return SystemFunction036(bytes, count);
}
"""


@pytest.fixture(autouse=True)
def wine(screen, monkeypatch):
    prefix = TOOLS / "wine"
    settings = {
        "WINEPREFIX": prefix,
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
        "WGPU_BACKEND": "vulkan",
    }
    for name, value in settings.items():
        monkeypatch.setenv(name, str(value))
    subprocess.run(["wineboot"], check=True)
    if not (library := prefix / "drive_c/windows/system32/bcryptprimitives.dll").exists():
        run("x86_64-w64-mingw32-gcc", "-shared", "-x", "c", "-", "-o", library, input=RANDOM)
    yield
    subprocess.run(["wineserver", "-k"], check=False)
    subprocess.run(["wineserver", "-w"], check=False)


@contextlib.contextmanager
def running(*arguments):
    with subprocess.Popen(["wine", *arguments]) as process:
        try:
            yield process
        finally:
            process.kill()


def windows(title):
    search = ["xdotool", "search", "--onlyvisible", "--name", title]
    return subprocess.run(search, capture_output=True, text=True, check=False).stdout.split()


def test_the_command_line_prints_and_gives_its_status():
    assert "Erode" in run("wine", CONSOLE, "nodes")
    failed = subprocess.run(
        ["wine", CONSOLE, "check", "none.ron"], capture_output=True, text=True, check=False
    )
    assert failed.returncode == 1 and "none.ron" in failed.stderr


def test_both_programs_have_the_icon_and_only_one_a_console():
    for program, subsystem in [(CONSOLE, "(Windows CUI)"), (WINDOWED, "(Windows GUI)")]:
        assert subsystem in run("x86_64-w64-mingw32-objdump", "-p", program)
        assert "GROUP_ICON" in run("x86_64-w64-mingw32-windres", "-O", "rc", program).replace(
            "ICON MOVEABLE", "GROUP_ICON"
        )


@pytest.mark.parametrize("device", ["cpu", "gpu"])
def test_an_export_has_the_bits_that_it_has_on_linux(device, monkeypatch):
    run("wine", CONSOLE, "new", "ein Hügel\\land.ron")
    run(
        "wine",
        CONSOLE,
        "export",
        "ein Hügel\\land.ron",
        "-o",
        "out\\a.r32",
        "--size",
        129,
        "--device",
        device,
    )
    monkeypatch.setenv("OROGEN_DEVICE", device)
    Path("ein Hügel/land.ron").rename("land.ron")
    assert Path("out/a.r32").read_bytes() == heights("land.ron", 129).tobytes()


def test_a_watching_export_follows_a_save():
    def exported():
        return Path("a.r32").exists() and Path("a.r32").read_bytes()

    with running(CONSOLE, "export", "hills.ron", "-o", "a.r32", "--size", "33", "--watch"):
        eventually("the first export", exported)
        Path("hills.ron").write_text(HILLS.replace("amplitude: 60", "amplitude: 90"))
        higher = heights("hills.ron", 33).tobytes()
        eventually("the second", lambda: exported() == higher)


def test_the_editor_reloads_undoes_and_saves():
    def lit_share():
        pixels = np.array(ImageGrab.grab(xdisplay=os.environ["DISPLAY"]).convert("RGB"), int)
        return (pixels[..., 1] > pixels[..., 2] + 25).mean()

    def after(keys, words):
        run("xdotool", "key", keys)
        return words in Path("hills.ron").read_text()

    with running(WINDOWED, "hills.ron"):
        eventually("the window", lambda: windows("hills.ron"))
        eventually("green land", lambda: lit_share() > 0.02, seconds=400)
        ImageGrab.grab(xdisplay=os.environ["DISPLAY"]).save(TOOLS / "wine-editor.png")
        Path("hills.ron").write_text(HILLS.replace("sea_level: -12", "sea_level: 900"))
        eventually("the flood", lambda: lit_share() < 0.01)
        run("xdotool", "mousemove", 640, 770, "click", 1, "key", "ctrl+z")
        eventually("the save", lambda: after("ctrl+s", "sea_level: -12"), seconds=60)


def test_a_command_keeps_the_console_that_it_is_given():
    # `start /unix` runs it in its own folder.
    graph, file = (f"Z:{Path(name).absolute()}" for name in ("hills.ron", "a.r32"))
    with running(
        "start", "/wait", "/unix", CONSOLE, "export", graph, "-o", file, "--size", "33", "--watch"
    ):
        eventually("the export", Path("a.r32").exists)
        eventually("the console", lambda: windows("orogen.exe"), seconds=20)


def test_a_double_click_leaves_no_console():
    with running("start", "/wait", "/unix", CONSOLE):
        eventually("the window", lambda: windows("Orogen$"))
        eventually("the console's end", lambda: not windows("orogen.exe"), seconds=20)
