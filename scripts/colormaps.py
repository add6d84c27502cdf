"""Writes data/colormaps.json: 256 RGB triples, in base64, sampled from each of matplotlib's colormaps."""
import base64
import json
import matplotlib
import numpy

steps = (numpy.arange(256) + 0.5) / 256
tables = {
    name: base64.b64encode(colormap(steps, bytes=True)[:, :3].tobytes()).decode()
    for name, colormap in sorted(matplotlib.colormaps.items())
    if not name.endswith("_r")
}
credit = f"Sampled from matplotlib {matplotlib.__version__}. Includes colours by Cynthia Brewer (colorbrewer.org)."
with open("data/colormaps.json", "w") as out:
    json.dump({"credit": credit, "tables": tables}, out, indent=1)
