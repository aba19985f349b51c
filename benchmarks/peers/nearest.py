"""SciPy's peer of the Voronoi decoder: nearest.py FOLDER.

Reads the x, y pairs in FOLDER/points and FOLDER/queries, writes each query's nearest point to FOLDER/nearest, and
prints the seconds of the quickest batch with the best of several trees. Building a tree is not timed.
"""

import sys
import timeit
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial import cKDTree


def main(folder: Path) -> None:
    points = np.fromfile(folder / "points").reshape(-1, 2)
    queries = np.fromfile(folder / "queries").reshape(-1, 2)
    trees = [cKDTree(points, leafsize=leaf, balanced_tree=even) for leaf in (2, 4, 8, 16, 32) for even in (False, True)]
    trees[0].query(queries)[1].astype(np.int32).tofile(folder / "nearest")
    print(min(min(timeit.repeat(partial(tree.query, queries), number=1, repeat=20)) for tree in trees))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
