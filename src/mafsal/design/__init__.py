"""Choosing a building's bars by TBDY 2018 chapter 7 and TS 500."""

from mafsal.design.designing import (
    Design,
    DesignSettings,
    design_building,
    design_tables,
    steel_table,
)
from mafsal.design.writing import write_design

__all__ = ["Design", "DesignSettings", "design_building", "design_tables", "steel_table", "write_design"]
