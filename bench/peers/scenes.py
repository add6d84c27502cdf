"""Writes a synthetic 16-bit scene: fields, roads and texture at every scale, with sensor noise. Usage: scenes.py KIND PATH SIDE"""
import os
import sys
import numpy as np
from osgeo import gdal, gdal_array

gdal.UseExceptions()
kind, path, side = sys.argv[1], sys.argv[2], int(sys.argv[3])
rng = np.random.default_rng(1)


def smooth(cells, resampling=gdal.GRIORA_Bilinear):
    coarse = gdal_array.OpenArray(rng.standard_normal((cells, cells), dtype="f4"))
    return coarse.ReadAsArray(buf_xsize=side, buf_ysize=side, resample_alg=resampling)


def save(name, bands, pixel):
    ds = gdal_array.OpenArray(np.array(bands))
    ds.SetGeoTransform((480000, pixel, 0, 4450000, 0, -pixel))
    ds.SetProjection("EPSG:32613")
    options = ["COMPRESS=DEFLATE", "PREDICTOR=YES", "NUM_THREADS=ALL_CPUS", "RESAMPLING=AVERAGE"]
    gdal.GetDriverByName("COG").CreateCopy(name, ds, options=options)


brightness = 90 * smooth(side // 200, gdal.GRIORA_NearestNeighbour) + 60 * smooth(side // 32) + 30 * smooth(side // 4)
brightness[np.arange(side) % 250 < 6] += 250
green = 0.5 * smooth(side // 120, gdal.GRIORA_NearestNeighbour) + 0.2 * smooth(side // 16)


def band(level, greenness):
    return np.clip(level + brightness + greenness * green + 6 * rng.standard_normal((side, side), dtype="f4"), 1, 2047).astype("u2")


bands = [band(520, -30), band(600, 10), band(560, -110), band(950, 260)]
if kind == "scene":
    save(path + ".part", bands, 0.5)
    os.rename(path + ".part", path)
else:  # A GeoEye-1 delivery of pan and multispectral, in the folder `path`.
    os.makedirs(path + ".part", exist_ok=True)
    reduced = [b.reshape(side // 4, 4, side // 4, 4).mean((1, 3)).astype("u2") for b in bands]
    for stem, pixels, pixel, letters in (("pan", [(sum(bands) // 4)], 0.5, "P"), ("ms", reduced, 2, "BGRN")):
        save(f"{path}.part/{stem}.tif", pixels, pixel)
        with open(f"{path}.part/{stem}.imd", "w") as imd:
            for letter in letters:
                print(f"BEGIN_GROUP = BAND_{letter}\nabsCalFactor = 0.01;\neffectiveBandwidth = 0.06;\nEND_GROUP = BAND_{letter}", file=imd)
            print('BEGIN_GROUP = IMAGE_1\nsatId = "GE01";\nCatId = "synthetic";\nfirstLineTime = 2020-06-01T18:00:00Z;\nmeanSunEl = 65;\nEND_GROUP = IMAGE_1', file=imd)
    os.rename(path + ".part", path)
