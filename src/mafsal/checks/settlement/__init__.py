"""A linear building's strength by TS 500 under settlement and, for comparison, under a record."""

from mafsal.checks.settlement.capacity_ratios import chosen_members
from mafsal.checks.settlement.cases import SettlementResult, SettlementSettings, settle, settlement_cases
from mafsal.checks.settlement.linear_history import (
    LinearHistory,
    LinearHistorySettings,
    linear_time_history,
)

__all__ = [
    "LinearHistory",
    "LinearHistorySettings",
    "SettlementResult",
    "SettlementSettings",
    "chosen_members",
    "linear_time_history",
    "settle",
    "settlement_cases",
]
