"""Zonal statistics by rasterio's mask loop, with the file kept open. Usage: zones.py SCENE PARCELS.json RUNS"""
import json
import sys
import time
import rasterio
from rasterio.mask import mask
from rasterio.warp import transform_geom

parcels = [feature["geometry"] for feature in json.load(open(sys.argv[2]))]
times = []
with rasterio.open(sys.argv[1]) as source:
    for run in range(1 + int(sys.argv[3])):
        began = time.perf_counter()
        results = []
        for parcel in transform_geom("EPSG:4326", source.crs, parcels):
            pixels, _ = mask(source, [parcel], crop=True, filled=False)
            bands = [band.compressed() for band in pixels]
            results.append([[int(b.size), int(b.min()), int(b.max()), b.mean(), b.std()] for b in bands])
        times.append(1000 * (time.perf_counter() - began))
print(json.dumps({"times": times[1:], "results": results}))
