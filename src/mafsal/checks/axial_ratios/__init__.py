"""Columns' axial forces as multiples of their tributary loads, and the area that they need."""

from mafsal.checks.axial_ratios.ratios import AxialRatios, AxialRatioSettings, axial_ratios, chosen_columns

__all__ = ["AxialRatioSettings", "AxialRatios", "axial_ratios", "chosen_columns"]
