"""Stored demands against a code's limits. It has no wording and no solver."""
