import json

import numpy as np
import pytest
from support import heights, orogen, run, sidecar


def read(file):
    run("gdal_translate", "-unscale", "-ot", "Float32", "-of", "ENVI", file, "read.bin")
    return np.fromfile("read.bin", "<f4")


def info(file):
    return json.loads(run("gdalinfo", "-json", file))


@pytest.mark.parametrize(("arguments", "tolerance"), [("a.tif", 0), ("a.tif --16-bit", 0.002)])
def test_a_geotiff_has_the_heights_with_pixel_centres_on_the_samples(arguments, tolerance):
    orogen(f"export hills.ron --size 65 -o {arguments}")
    assert np.abs(read("a.tif") - heights("hills.ron", 65).ravel()).max() <= tolerance
    assert info("a.tif")["geoTransform"] == [-5, 10, 0, 645, 0, -10]


def test_a_png_of_many_pieces_has_the_heights():
    orogen("export hills.ron --size 1500 -o a.png")
    low, high = (sidecar("a.png")[end] for end in ("min", "max"))
    assert (
        np.abs(
            low + read("a.png") / 65535 * (high - low) - heights("hills.ron", 1500).ravel()
        ).max()
        < 0.002
    )


@pytest.mark.parametrize(
    "place",
    [
        "EPSG:32632 500000 5200000 501950 5198050",
        "EPSG:4326 9 47 9.065 46.935",
        "EPSG:2227 6e6 2e6 6001950 1998050",
    ],
)
def test_imported_land_goes_back_where_it_came_from(place):
    system, *corners = place.split()
    orogen("export hills.ron --size 65 -o plain.tif")
    run(
        "gdal_translate",
        "-a_srs",
        system,
        "-a_ullr",
        *corners,
        "-co",
        "COMPRESS=LZW",
        "plain.tif",
        "dem.tif",
    )
    orogen("new real.ron --from dem.tif")
    orogen("export real.ron --size 65x65 -o back.tif")
    assert np.allclose(
        info("back.tif")["geoTransform"], info("dem.tif")["geoTransform"], rtol=1e-9, atol=1e-9
    )
    assert run("gdalsrsinfo", "-o", "epsg", "back.tif").strip() == system
    assert np.abs(read("back.tif") - read("dem.tif")).max() < 1e-3
