"""Writes a shapefile of COUNT synthetic parcels, in longitude and latitude. Usage: parcels.py FILE COUNT ordered|shuffled"""
import random
import sys

from osgeo import ogr, osr

file, count = sys.argv[1], int(sys.argv[2])
random.seed(1)
crs = osr.SpatialReference()
crs.ImportFromEPSG(4326)
source = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(file)
layer = source.CreateLayer("parcels", crs, ogr.wkbPolygon)
for name, kind, width in [
    ("parcel", ogr.OFTInteger, 9),
    ("address", ogr.OFTString, 32),
    ("zone", ogr.OFTString, 12),
    ("area", ogr.OFTReal, 12),
    ("surveyed", ogr.OFTDate, 8),
]:
    field = ogr.FieldDefn(name, kind)
    field.SetWidth(width)
    field.SetPrecision(2 if kind == ogr.OFTReal else 0)
    layer.CreateField(field)

STREETS = ["Mill Road", "High Street", "Station Lane", "Park Avenue", "River Walk"]
ZONES = ["residential", "commercial", "industrial", "farm"]
CORNERS = [(0, 0), (0, 8), (4, 9), (8, 8), (8, 0)]
places = list(range(count))
if sys.argv[3] == "shuffled":
    random.shuffle(places)
for n in places:
    west, south = 10 + n % 1000 / 1000, 45 + n // 1000 / 1000
    ring = [f"{west + (x + random.random()) / 1e4} {south + (y + random.random()) / 1e4}" for x, y in CORNERS]
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POLYGON(({','.join(ring + ring[:1])}))"))
    day = f"{random.randint(2000, 2024)}-{random.randint(1, 12):02}-{random.randint(1, 28):02}"
    address = f"{random.randint(1, 999)} {random.choice(STREETS)}"
    for index, value in enumerate([n, address, random.choice(ZONES), random.uniform(200, 5000), day]):
        feature.SetField(index, value)
    layer.CreateFeature(feature)
source = None
