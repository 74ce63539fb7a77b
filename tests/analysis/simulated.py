"""A table of PVSs with simulated features, metrics and scores."""

import numpy as np
import pandas as pd


def rated_pvss(sources=8, seed=0):
    """Scores fall with QP, and less so where motion masks the errors."""
    random = np.random.default_rng(seed)
    source, step = np.divmod(np.arange(6 * sources), 6)
    qp, motion = 22.0 + 5 * step, random.uniform(2, 6, sources)[source]
    score = 3 - 1.8 * np.tanh((qp - 30 - motion) / 9) + random.normal(0, 0.1, len(qp))
    return pd.DataFrame(
        {
            "source": [f"s{number}" for number in source],
            "condition": [f"qp{value:g}" for value in qp],
            "mean_qp": qp,
            "cu_size": qp / 2 + random.uniform(0, 9, len(qp)),
            "residual_energy": np.exp(motion),
            "ssim": 0.8 + score / 30 + random.normal(0, 0.01, len(qp)),
            "vifp": score / 6 + random.normal(0, 0.04, len(qp)),
            "score": score,
        }
    )
