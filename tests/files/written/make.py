"""Writes the other files of this folder, with default settings. It needs pandas, contourpy, shapely and hdf5storage."""

import gzip
from pathlib import Path

import contourpy
import hdf5storage
import numpy as np
import pandas as pd
import shapely

M = np.array([[4, 1, 0.5, 0], [1, 3, 0.25, 0.75], [0.5, 0.25, 9, 2], [0, 0.75, 2, 8]])
N = np.array([[1 + 2j, 3], [4j, 5]])
VERTICES = np.array([[0.5, 0], [2, 0], [2, 2], [0.5, 1.5]])

for name, array in (("M", M), ("points", VERTICES)):
    frame = pd.DataFrame(array)
    frame.to_csv(f"pandas-{name}.csv")
    frame.to_csv(f"pandas-{name}-no-index.csv", index=False)
    frame.to_json(f"pandas-{name}.json")
    frame.to_string(f"pandas-{name}.txt")
    np.save(f"numpy-{name}.npy", array)
    np.savez(f"numpy-{name}.npz", array)
    np.savetxt(f"numpy-{name}.txt", array)
    Path(f"numpy-{name}-repr.txt").write_text(repr(array))
    Path(f"numpy-{name}-print.txt").write_text(str(array))
    Path(f"numpy-{name}-tuples.txt").write_text(str(list(map(tuple, array))))

named = pd.DataFrame(VERTICES, columns=["x", "y"])
named.to_json("pandas-points-named.json")
named.to_string("pandas-points-named.txt")
np.save("pandas-points-records.npy", named.to_records())
pd.Series(VERTICES @ [1, 1j]).to_csv("pandas-points-complex.csv")
Path("shapely-points.wkt").write_text(shapely.Polygon(VERTICES).wkt)
Path("shapely-points.geojson").write_text(shapely.to_geojson(shapely.Polygon(VERTICES)))

y, x = np.mgrid[:130, :130]
u, v = x - 64.3, y - 65.1
for name, image in (
    ("ellipse", np.hypot(u / 60, v / 30)),
    ("mask", 2.0 * (np.hypot(u / 60, v / 30) > 1)),
    ("half-disk", np.maximum(np.hypot(u, v) / 55, 1 - (0.8 * v + 0.6 * u) / 55)),
):
    np.save(f"contourpy-{name}.npy", contourpy.contour_generator(z=image).lines(1))

inner, runs, several = np.empty((1, 1), object), np.empty((2, 2), object), np.empty((1, 2), [("M", object)])
inner[0, 0] = N
runs[0, 0], runs[0, 1], runs[1, 0], runs[1, 1] = 3 * M, "text", inner, 4 * M
several[0, 0]["M"], several[0, 1]["M"] = 5 * M, 6 * M
arrays = {"M": M, "N": N, "old": {"M": 2 * M, "inner": {"z": N}}, "runs": runs, "list": several, "big": np.eye(100)}
hdf5storage.savemat("v7.3.mat", arrays, store_python_metadata=False)
Path("hdf5storage-v7.3.mat.gz").write_bytes(gzip.compress(Path("v7.3.mat").read_bytes(), mtime=0))
Path("v7.3.mat").unlink()
