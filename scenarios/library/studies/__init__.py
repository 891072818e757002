"""Scenario files, and the reports that running them gives."""
