"""Helpers for the tests of sketches and their appraisals."""

import numpy as np

import vcms_api
from vcms_plugins.models.shop.scored import build_problem
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.sketching.hopping import SETTLE, hop
from vcms_plugins.models.shop.search.sketching.outline import outline_problem
from vcms_plugins.models.shop.search.sketching.sketch import new_sketch
from vcms_plugins.models.shop.search.start.starter import Starter
from vcms_plugins.numerics.kernels.lanes import figures_in


def outline_of(shop):
    encoding = Encoding(build_problem(shop))
    return outline_problem(encoding.data, Starter(encoding).today)


def sketched(outline, units, level=0, **paths):
    """Gives a sketch with these units by machine and cell, or by machine, stretch and cell, and these paths."""
    sketch = new_sketch(outline.seats, outline.routes, outline.levels[level], np.random.default_rng(0))
    units = np.array(units)
    figures_in(sketch.best_units)[:, :, : outline.seats.cells] = units if units.ndim == 3 else units[:, None]
    for name, values in paths.items():
        getattr(sketch.best_paths, name)[:] = values
    return sketch


def priced(sketch):
    """At so high a temperature no move gains enough, so the sketch is only priced."""
    hop(sketch, SETTLE, 0, 1e20, 1e20, 1.0)
    return sketch.stations.cost


def job_shop(size="40x4x3"):
    return vcms_api.generate("shop", size, seed=1, options={"kind": "job-shop"})
