"""Checking a solution against the original source. No checker uses a rule or a finder."""
