"""Linear assessment of an existing building by DBYBHY 2007, section 7.5."""

from mafsal.checks.dbybhy_2007.assessment import Assessment, Hazard
from mafsal.checks.dbybhy_2007.building import assess_building
from mafsal.checks.dbybhy_2007.members import Rules
from mafsal.checks.dbybhy_2007.tables import MemberTables, read_tables

__all__ = [
    "Assessment",
    "Hazard",
    "MemberTables",
    "Rules",
    "assess_building",
    "read_tables",
]
