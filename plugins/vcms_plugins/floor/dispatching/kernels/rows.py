"""Tables whose rows lie together in memory.

With long queues, an operation has left the processor's cache by the time that its turn comes. Its row is then fetched
at once, where an array for each field would take a fetch for each.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Table = NDArray[np.void]
"""A kernel reads `table[row].field`, and Python a whole column as `table["field"]`."""


class Row:
    """Subclasses annotate the fields of a table's rows."""

    @classmethod
    def table(cls, count: int, **columns: Any) -> Table:
        """Gives so many rows. The fields that are not given are 0."""
        table = np.zeros(count, np.dtype(list(cls.__annotations__.items()), align=True))
        for name, values in columns.items():
            table[name] = values
        return table
