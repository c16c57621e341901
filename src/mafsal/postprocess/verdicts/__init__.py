"""The assessment's verdicts as tables and sentences."""
