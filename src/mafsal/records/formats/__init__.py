"""Record files that describe themselves, with a module for each format.

A module's `parse` returns a `Series` for each component, or None if the file is not in its format.
"""
