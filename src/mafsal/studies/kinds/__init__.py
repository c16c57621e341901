"""The kinds of analysis that a study file can ask for. Each module here defines one, as `KIND`.

`planning.Kind` explains its fields. Its runs' tables are declared in `store/columns.py`.
"""

from mafsal.studies.kinds import (
    axial_ratios,
    basement,
    dbybhy_2007,
    incremental,
    linear,
    linear_time_history,
    modal,
    pushover,
    settlement,
    stripes,
    time_history,
)

# A study's runs are listed in this order.
_MODULES = (
    axial_ratios,
    basement,
    dbybhy_2007,
    incremental,
    linear,
    linear_time_history,
    modal,
    pushover,
    settlement,
    stripes,
    time_history,
)
KINDS = {module.KIND.name: module.KIND for module in _MODULES}
