"""Writes data/epsg.tsv from the EPSG dataset in PROJ's database. Needs GDAL's Python bindings.

Rows, with tabs between the columns:
  crs    code, geographic code, PROJ string without a datum, names
  datum  geographic code, name, ellipsoid, other names
  shift  geographic code, accuracy in metres, west south east north, Helmert parameters to WGS 84
"""
import math
import re
import sqlite3
import sys
from osgeo import gdal, osr

gdal.PushErrorHandler("CPLQuietErrorHandler")
db = sqlite3.connect(sys.argv[1] if len(sys.argv) > 1 else "/usr/share/proj/proj.db")
units = dict(db.execute("select code, conv_factor from unit_of_measure where auth_name = 'EPSG'"))


def row(*columns):
    print(*columns, sep="\t", file=out)


def keys(table, code, name):
    aliases = db.execute("select alt_name from alias_name where table_name = ? and code = ? and source = 'ESRI'", (table, code))
    return " ".join(sorted({re.sub(r"^d_|[^a-z0-9]", "", text.lower()) for text in [name, *(a for a, in aliases)]}))


def definition(code):
    srs = osr.SpatialReference()
    if srs.ImportFromEPSG(int(code)):
        return ""
    text = re.sub(r" \+(towgs84|nadgrids|no_defs|wktext|type)\S*", "", srs.ExportToProj4())
    for datum, ellipsoid in {"WGS84": "WGS84", "NAD83": "GRS80", "NAD27": "clrk66"}.items():
        text = text.replace(f"+datum={datum}", f"+ellps={ellipsoid}")
    return text


with open("data/epsg.tsv", "w") as out:
    version, = db.execute("select value from metadata where key = 'EPSG.VERSION'").fetchone()
    row(f"# Derived from the EPSG Geodetic Parameter Dataset {version}, owned by IOGP (https://epsg.org), by scripts/epsg.py.")

    geographic = db.execute("""
        select c.code, c.name, d.code, d.name, e.semi_major_axis * u.conv_factor, e.inv_flattening, e.semi_minor_axis * u.conv_factor
        from geodetic_crs c
        join geodetic_datum d on d.auth_name = c.datum_auth_name and d.code = c.datum_code
        join ellipsoid e on e.auth_name = d.ellipsoid_auth_name and e.code = d.ellipsoid_code
        join unit_of_measure u on u.auth_name = e.uom_auth_name and u.code = e.uom_code
        where c.auth_name = 'EPSG' and c.type like 'geographic%'
        order by c.type, c.deprecated, cast(c.code as integer)""").fetchall()
    first = {}  # One geographic code stands for each datum, whatever its prime meridian.
    base = {}
    for code, name, datum, datum_name, a, rf, b in geographic:
        family = re.sub(r" \(.*\)$", "", datum_name) if 6800 < int(datum) < 6830 else datum_name
        base[code] = first.setdefault(family, code)
        if base[code] == code:
            row("datum", code, name, f"+a={a:.12g} " + (f"+rf={rf:.12g}" if rf else f"+b={b:.12g}"), keys("geodetic_datum", datum, datum_name))
        if definition(code):
            row("crs", code, base[code], definition(code), keys("geodetic_crs", code, name))

    for code, name, parent in db.execute("""select code, name, geodetic_crs_code from projected_crs
            where auth_name = 'EPSG' order by deprecated, cast(code as integer)""").fetchall():
        if parent in base and definition(code):
            row("crs", code, base[parent], definition(code), keys("projected_crs", code, name))

    for source, method, accuracy, *box, tx, ty, tz, unit, rx, ry, rz, angle, scale, ratio in db.execute("""
        select h.source_crs_code, h.method_code, h.accuracy, e.west_lon, e.south_lat, e.east_lon, e.north_lat,
               tx, ty, tz, translation_uom_code, rx, ry, rz, rotation_uom_code, scale_difference, scale_difference_uom_code
        from helmert_transformation_table h
        join usage u on u.object_table_name = 'helmert_transformation' and u.object_auth_name = h.auth_name and u.object_code = h.code
        join extent e on e.auth_name = u.extent_auth_name and e.code = u.extent_code
        where h.auth_name = 'EPSG' and h.target_crs_code = 4326 and not h.deprecated and h.method_code in (9603, 9606, 9607)
          and not exists (select 1 from supersession s where s.superseded_table_name = 'helmert_transformation'
                          and s.superseded_code = h.code and s.replacement_table_name = 'helmert_transformation'
                          and s.same_source_target_crs)
        order by h.source_crs_code, coalesce(h.accuracy, 999),
                 (e.south_lat - e.north_lat) * (e.east_lon - e.west_lon + 360 * (e.east_lon < e.west_lon))""").fetchall():
        parameters = [t * units[unit] for t in (tx, ty, tz)]
        if rx is not None:
            sign = -1 if int(method) == 9607 else 1  # A coordinate frame turns the other way from a position vector.
            parameters += [sign * math.degrees(r * units[angle]) * 3600 for r in (rx, ry, rz)] + [scale * units[ratio] * 1e6]
        if base.get(source) == source:
            row("shift", source, f"{999 if accuracy is None else accuracy:g}", " ".join(map(str, box)), ",".join(f"{p + 0:.9g}" for p in parameters))
