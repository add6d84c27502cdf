"""What the raster tests ask of GDAL and NumPy. A test's own script runs after this one, with `given` as its input."""
import json
import sys
import urllib.request
import uuid
import numpy as np
from osgeo import gdal, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
given = json.loads(sys.argv[1])
rng = np.random.default_rng(7)


def answer(value):
    print(json.dumps(value, default=lambda v: v.tolist()))


def load(source):
    if not isinstance(source, str):
        return source
    if source.startswith("http"):
        name = f"/vsimem/{uuid.uuid4()}.tif"
        gdal.FileFromMemBuffer(name, urllib.request.urlopen(source).read())
        source = name
    return gdal.Open(source)


def values(source):
    """Bands x rows x columns as float64, with NaN where GDAL masks."""
    ds = load(source)
    bands = [ds.GetRasterBand(i + 1) for i in range(ds.RasterCount)]
    # Values first: GDAL 3.6 crashes on the mask of any remote COG whose pixels it has not read.
    stored = [b.ReadAsArray().astype("f8") for b in bands]
    return np.array([np.where(b.GetMaskBand().ReadAsArray() > 0, v, np.nan) for b, v in zip(bands, stored)])


def corners(ds):
    t = ds.GetGeoTransform()
    return np.array([gdal.ApplyGeoTransform(t, x, y) for x in (0, ds.RasterXSize) for y in (0, ds.RasterYSize)])


def compare(ours, theirs):
    """The worst and the mean difference, the share of pixels masked differently, and how many pixels apart the two lie."""
    ours, theirs = load(ours), load(theirs)
    a, b = values(ours), values(theirs)
    if a.shape != b.shape:
        return {"shapes": [a.shape, b.shape]}
    if theirs.GetRasterBand(1).GetMaskFlags() & gdal.GMF_ALPHA:
        b[-1][np.isnan(b[0])] = np.nan  # An export has one mask for all its bands.
    both = np.minimum(np.abs(a - b), 1e30)[np.isfinite(a) & np.isfinite(b)]
    t = theirs.GetGeoTransform()
    return {
        "worst": both.max(initial=0),
        "mean": both.mean() if both.size else 0,
        "compared": both.size,
        "masks": (np.isnan(a) != np.isnan(b)).mean(),
        "shift": np.abs(corners(ours) - corners(theirs)).max() / np.hypot(t[1], t[4]),
    }


def lonlat(source, x, y):
    ds = load(source)
    own, degrees = ds.GetSpatialRef().Clone(), osr.SpatialReference()
    degrees.ImportFromEPSG(4326)
    for srs in (own, degrees):
        srs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return osr.CoordinateTransformation(own, degrees).TransformPoint(*gdal.ApplyGeoTransform(ds.GetGeoTransform(), x, y))[:2]


def memory(array, crs="EPSG:32613", transform=(500000, 10, 0, 4400000, 0, -10), nodata=None):
    from osgeo import gdal_array
    ds = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(np.ascontiguousarray(array)))
    if transform:
        ds.SetGeoTransform(transform)
    if crs:
        srs = osr.SpatialReference()
        srs.SetFromUserInput(crs)
        ds.SetSpatialRef(srs)
    for i in range(ds.RasterCount if nodata is not None else 0):
        ds.GetRasterBand(i + 1).SetNoDataValue(nodata)
    return ds


def save(path, ds, *options, driver="GTiff"):
    gdal.GetDriverByName(driver).CreateCopy(path, ds, options=list(options))


def warp_like(source, like, **options):
    like = load(like)
    (west, north), (east, south) = corners(like)[0], corners(like)[3]
    return gdal.Warp("", source, format="MEM", dstSRS=like.GetProjection(), outputBounds=(west, south, east, north), errorThreshold=0,
                     overviewLevel="NONE", width=like.RasterXSize, height=like.RasterYSize, outputType=gdal.GDT_Float64, dstNodata=np.nan, **options)
