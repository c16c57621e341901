"""Scaling a suite for the buildings that share it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from mafsal.analyses.modal import dominant_periods
from mafsal.common.errors import InputError
from mafsal.models.building import Building
from mafsal.records.scaling import ScaledSuite, scale_suite
from mafsal.records.suite import Suite


def scale_for_buildings(
    suite: Suite, buildings: Sequence[Building], periods_s: Sequence[float] = ()
) -> ScaledSuite:
    """Select and scale the records of a suite for one or more buildings, by TBDY 2018 section 2.5.

    All the buildings get the same records and the same factors, so that their responses can be compared. The
    suite file chooses the method. The target is the file's `[target]`, or else the spectrum of the buildings'
    site. A condition of the code that is not met raises no error: see `ScaledSuite.checks_table`.

    Args:
        suite: The result of `read_suite`.
        buildings: A list of the buildings. The range of periods covers the dominant period of each, in each
            direction. The list may be empty if the suite has a target and `periods_s` is given.
        periods_s: Further dominant periods for the range to cover, in s, from 0.01 to 20. By default there
            are none.

    Returns:
        A `ScaledSuite`. Multiply a pair's accelerations by its factor to get the motion that is run.

    Raises:
        InputError: If there is no period, if the method needs a target and there is none, if the target does
            not cover the periods, or if the records cannot be selected or scaled as the file asks. Also if
            the suite has no target and the buildings stand on different sites.
        AnalysisError: If the search for the scale factors fails.

    Example:
        >>> house = mafsal.read_building("models/house.toml")
        >>> scaled = mafsal.scale_for_buildings(mafsal.read_suite("records/house.toml"), [house])
        >>> print(scaled.factors, scaled.checks_table())
    """
    sds = sd1 = None
    sited = [(building.name, building.site) for building in buildings if building.site is not None]
    if sited and suite.target is None:
        first, sds, sd1 = sited[0][0], sited[0][1].sds, sited[0][1].sd1
        for name, site in sited[1:]:
            if not (math.isclose(site.sds, sds, rel_tol=1e-3) and math.isclose(site.sd1, sd1, rel_tol=1e-3)):
                raise InputError(
                    f"{first} and {name} share this suite and stand on different sites.",
                    suite.files[0] if suite.files else None,
                    cure="Give the suite file a [target], or scale it for each site apart.",
                )
    own = [period for building in buildings for period in dominant_periods(building).values()]
    return scale_suite(suite, [*own, *periods_s], sds, sd1)
