"""Compares the middle of two rasters. Usage: agree.py OURS THEIRS"""
import json
import sys
import numpy as np
from osgeo import gdal

ours, theirs = (gdal.Open(path) for path in sys.argv[1:])
a, b = (ds.ReadAsArray(ds.RasterXSize // 2, ds.RasterYSize // 2, 1024, 1024).astype("f8") for ds in (ours, theirs))
print(json.dumps({
    "sameGrid": (ours.RasterXSize, ours.RasterYSize) == (theirs.RasterXSize, theirs.RasterYSize) and bool(np.allclose(ours.GetGeoTransform(), theirs.GetGeoTransform(), 0, 0.01)),
    "meanDifference": np.abs(a - b).mean(),
    "correlation": min(np.corrcoef(x.ravel(), y.ravel())[0, 1] for x, y in zip(a, b)),
}))
