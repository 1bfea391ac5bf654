import functools
import http.server
import os
import shutil
import subprocess
import threading
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from support import CURVED, HILLS, TOOLS


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hills.ron").write_text(HILLS)
    Path("curved.ron").write_text(CURVED)
    return tmp_path


@pytest.fixture
def page(folder):
    """A browser on the test's folder. Its console goes to the test's output."""
    Path("node_modules").symlink_to(TOOLS / "node_modules")
    Path("index.html").write_text(
        '<script type="importmap">'
        '{"imports": {"three": "/node_modules/three/build/three.module.js"}}</script>'
        '<body style="margin: 0"><canvas id="canvas" width="960" height="540"></canvas>'
    )
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with (
        http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server,
        sync_playwright() as playwright,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        flags = ["--enable-unsafe-swiftshader", "--use-angle=swiftshader", "--enable-unsafe-webgpu"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        opened = browser.new_page(viewport={"width": 960, "height": 540})
        opened.set_default_timeout(600_000)
        opened.on("console", lambda message: print(message.text))
        opened.goto(f"http://127.0.0.1:{server.server_port}/")
        yield opened
        browser.close()
        server.shutdown()


@pytest.fixture
def screen(monkeypatch):
    """An X display of the test's own."""
    with subprocess.Popen(
        ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24"], stdout=subprocess.PIPE
    ) as server:
        monkeypatch.setitem(os.environ, "DISPLAY", f":{int(server.stdout.readline())}")
        yield
        server.terminate()
