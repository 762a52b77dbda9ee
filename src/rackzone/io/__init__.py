"""Scenario and order files in; JSON, CSV and workbooks out."""
