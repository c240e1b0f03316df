"""The stationary bootstrap, which resamples blocks of returns and so keeps their dependence."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from propdesk.analytics.arrays import FloatArray, IntArray

INTERVAL = (0.025, 0.975)
# Resamples come in batches of about this many numbers, which bounds the memory for daily data.
_BATCH = 200_000


def optimal_block(*samples: FloatArray) -> float:
    """The longest of arch's optimal mean block lengths (Politis and White) for these samples."""
    from arch.bootstrap import optimal_block_length

    with np.errstate(all="ignore"):
        lengths = optimal_block_length(np.column_stack(samples))["stationary"].to_numpy()
    return float(np.nanmax([1.0, *lengths]))


@dataclass(frozen=True, slots=True)
class Bootstrap:
    """With no `block`, the optimal length is used. `checkpoint` is called before each batch."""

    resamples: int = 1000
    seed: int = 1
    block: float | None = None
    checkpoint: Callable[[], None] = lambda: None

    def block_for(self, *samples: FloatArray) -> float:
        return self.block or optimal_block(*samples)

    def batches(self, count: int, block: float) -> Iterator[IntArray]:
        """Positions in a sample of `count`, a row for each resample."""
        from arch.bootstrap import StationaryBootstrap

        source = StationaryBootstrap(block, np.arange(count), seed=self.seed)
        rows = max(_BATCH // count, 1)
        for done in range(0, self.resamples, rows):
            self.checkpoint()
            wanted = min(rows, self.resamples - done)
            yield np.stack([source.update_indices() for _ in range(wanted)])
