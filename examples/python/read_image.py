"""Reads the middle of an NDVI image that exists nowhere on disk, with rasterio and NumPy.

    python3 read_image.py [http://127.0.0.1:4000] [record id]

Set SWATH_TOKEN where the server needs one. The image's URL is signed, so rasterio needs none.
"""

import json
import os
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import numpy as np
import rasterio
from rasterio.windows import Window

SERVER = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:4000"


def ask(query, **variables):
    headers = {"content-type": "application/json"}
    if token := os.environ.get("SWATH_TOKEN"):
        headers["authorization"] = f"Bearer {token}"
    body = json.dumps({"query": query, "variables": variables}).encode()
    try:
        reply = json.load(urlopen(Request(f"{SERVER}/graphql", body, headers)))
    except HTTPError as refusal:
        reply = json.load(refusal)
    if "errors" in reply:
        sys.exit(reply["errors"][0]["message"])
    return reply["data"]


def first_record():
    records = ask("{ catalog(first: 100) { nodes { id image { bands { name } } } } }")["catalog"]["nodes"]
    usable = (it["id"] for it in records if it["image"] and {"name": "nir"} in it["image"]["bands"])
    return next(usable, None) or sys.exit("No record has a near-infrared band.")


record = sys.argv[2] if len(sys.argv) > 2 else first_record()
url = ask("query ($id: ID!) { image(id: $id) { ndvi { url } } }", id=record)["image"]["ndvi"]["url"]

# GDAL asks for byte ranges, and Swath computes only the tiles that they cover.
with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"), rasterio.open(url) as image:
    width, height = min(256, image.width), min(256, image.height)
    window = Window((image.width - width) // 2, (image.height - height) // 2, width, height)
    ndvi = image.read(1, window=window, masked=True)

print(
    json.dumps(
        {
            "record": record,
            "window": dict(zip(["x", "y", "width", "height"], window.flatten())),
            "meanNdvi": float(ndvi.mean(dtype=np.float64)),
            "vegetated": float(np.mean(ndvi > 0.4)),
        }
    )
)
