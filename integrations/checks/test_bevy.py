import numpy as np
from PIL import Image
from support import ROOT, TOOLS, run

CRATE = ROOT / "integrations/bevy"


def test_its_own_tests_pass():
    run("cargo", "fmt", "--check", cwd=CRATE)
    assert "chunks_follow_the_viewer" in run("cargo", "test", "--locked", cwd=CRATE)


def test_the_example_shows_land_under_a_sky(screen):
    picture = TOOLS / "bevy-valley.png"
    picture.unlink(missing_ok=True)
    run(
        "cargo",
        "run",
        "--locked",
        "--example",
        "walk",
        "--",
        "valley.ron",
        picture,
        cwd=CRATE,
        timeout=3600,
    )
    pixels = np.array(Image.open(picture).convert("RGB"), float)
    is_sky = np.abs(pixels - pixels[0, 0]).max(axis=2) < 2
    assert (
        0.05 < is_sky.mean() < 0.6
        and not is_sky[-100:].any()
        and pixels[~is_sky].std(axis=0).min() > 10
    )
