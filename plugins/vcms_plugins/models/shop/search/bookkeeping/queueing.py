"""The formula for the wait at a station. Kernels call it with numbers, and the sketches' outline with arrays."""

from typing import Any

import numpy as np

from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def mean_wait(load: Any, rest: Any, units: Any, open_hours: Any) -> Any:
    """Gives the open hours that a job queues, where it finds `rest` hours left of a job in progress."""
    delay = rest * np.minimum(1.0, load) ** (np.sqrt(2 * (units + 1)) - 1) / units
    return open_hours / 4 * (load - 1 + np.sqrt((load - 1) ** 2 + 8 * delay / open_hours))
