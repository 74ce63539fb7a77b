"""Made-up pools, and selection written as plainly as the paper has it."""

from itertools import combinations, cycle

import numpy as np
import pandas as pd
from scipy.stats import entropy

from vqdb.selection.settings import FEATURES


def pool(size, seed=0, features=FEATURES):
    """Skewed, correlated features, with a scene and a genre. Names sort as the rows do."""
    random = np.random.default_rng(seed)
    values = np.exp(
        0.5 * random.normal(size=(size, len(features))) + random.normal(0, 0.3, (size, 1))
    )
    return pd.DataFrame(values, columns=features).assign(
        source=[f"clip{number:04}" for number in range(size)],
        scene=random.integers(0, size // 2 + 1, size),
        genre=random.choice(["news", "sport", "film"], size),
    )


def uniformity(values, bins=10):
    return entropy(np.histogram(values, bins)[0], base=bins)


def mean_uniformity(values, bins=10):
    return np.mean([uniformity(column, bins) for column in values.T])


def extremes(values):
    return list(dict.fromkeys(int(i) for c in values.T for i in (c.argmax(), c.argmin())))


def algorithm_1(values, count):
    """Ties go to the higher mean uniformity, then to the first."""
    chosen, turns = extremes(values), cycle(values.T)
    while len(chosen) < count:
        feature = next(turns)
        merits = {
            i: (
                round(uniformity(feature[[*chosen, i]]), 9),
                round(mean_uniformity(values[[*chosen, i]]), 9),
            )
            for i in range(len(values))
            if i not in chosen
        }
        chosen.append(max(merits, key=merits.get))
    return chosen


def supersets(kept, size, count):
    """Every set of `count` rows that holds those kept."""
    others = [row for row in range(size) if row not in kept]
    return ([*kept, *more] for more in combinations(others, count - len(kept)))
