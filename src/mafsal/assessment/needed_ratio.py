"""The least wall ratio that is enough, from the demand over limit of buildings with several ratios."""

from __future__ import annotations

import numpy as np

from mafsal.common.units import Array

_TINY = 1e-9


def needed_ratio(wall_ratios: Array, over_limit: Array) -> Array:
    """The ratio from which on every building meets the limit. Buildings run along the last axis, by ratio.

    It lies between the last building that fails and the next, where the logarithm of demand over limit,
    taken as straight between them, reaches zero. It is minus infinity if none fails, and infinity if the one
    with most wall does.
    """
    fails, count = ~(over_limit <= 1), len(wall_ratios)
    last = count - 1 - fails[..., ::-1].argmax(axis=-1)
    following = np.minimum(last + 1, count - 1)
    logs = np.log(np.maximum(over_limit, _TINY))
    failing, meeting = (np.take_along_axis(logs, at[..., None], axis=-1)[..., 0] for at in (last, following))
    with np.errstate(divide="ignore", invalid="ignore"):
        # Nothing can be interpolated from a building that collapsed.
        share = np.where(np.isfinite(failing) & (failing > meeting), failing / (failing - meeting), 1.0)
    between = wall_ratios[last] + share * (wall_ratios[following] - wall_ratios[last])
    return np.select([~fails.any(axis=-1), fails[..., -1]], [-np.inf, np.inf], between)
