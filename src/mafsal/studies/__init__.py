"""A study file turned into jobs, and their results into one file."""
