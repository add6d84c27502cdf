"""Renders tiles as rio-tiler does, in a process for each core that keeps the file open. Usage: tiles.py SCENE LOOK JOB.json"""
import base64
import json
import multiprocessing
import sys
import time
import warnings
import matplotlib
import numpy as np
import rasterio
from rasterio.enums import Resampling
from rasterio.vrt import WarpedVRT

warnings.simplefilter("ignore")
scene, look, job = sys.argv[1], sys.argv[2], json.load(open(sys.argv[3]))
WORLD = 2 * np.pi * 6378137
COLOURS = matplotlib.colormaps["RdYlGn"](np.arange(256), bytes=True).T


def start():
    global source
    source = rasterio.open(scene)


def render(tile):
    z, x, y = tile
    side = WORLD / 2**z
    transform = rasterio.Affine(side / 256, 0, x * side - WORLD / 2, 0, -side / 256, WORLD / 2 - y * side)
    with WarpedVRT(source, crs="EPSG:3857", transform=transform, width=256, height=256, resampling=Resampling.bilinear) as vrt:
        data = vrt.read([3, 2, 1] if look == "rgb" else [3, 4]).astype("f4")
    low, high = job["range"]
    if look == "rgb":
        rgba = np.concatenate([(np.clip((data - low) / (high - low), 0, 1) * 255 + 0.5).astype("u1"), np.full((1, 256, 256), 255, "u1")])
    else:
        rgba = COLOURS[:, np.clip(((data[1] - data[0]) / (data[1] + data[0]) - low) / (high - low) * 256, 0, 255).astype("u1")]
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="PNG", width=256, height=256, count=4, dtype="uint8") as png:
            png.write(rgba)
        return memory.read()


with multiprocessing.Pool(initializer=start) as pool:
    first = pool.map(render, job["slabs"][0], 4)[0]
    rates = []
    for slab in job["slabs"][1:]:
        began = time.perf_counter()
        pool.map(render, slab, 4)
        rates.append(len(slab) / (time.perf_counter() - began))
print(json.dumps({"rates": rates, "first": base64.b64encode(first).decode()}))
