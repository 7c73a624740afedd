"""Random numbers for kernels (SplitMix64). Each worker owns its state, so threads do not disturb a seed."""

import numpy as np
from numpy.typing import NDArray

from negsched.runtime.kernel import inlined

RandomState = NDArray[np.uint64]


def new_random_state(*seeds: int) -> RandomState:
    # The padding keeps two workers' states off one cache line.
    return np.random.SeedSequence(seeds).generate_state(16, np.uint64).astype(np.uint64)


@inlined
def random_bits(rng: RandomState) -> int:
    """Return 62 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    mixed = (rng[0] ^ (rng[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((mixed ^ (mixed >> np.uint64(31))) >> np.uint64(2))  # type: ignore[return-value]


@inlined
def below(rng: RandomState, limit: int) -> int:
    """Return a whole number from 0 to `limit` - 1."""
    return ((random_bits(rng) >> 31) * limit) >> 31
