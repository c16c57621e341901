"""Procedures that solve a linear model of their own, and judge it."""
