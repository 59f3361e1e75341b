"""Reads the table of a sheet, in each of the layouts that a company file may have."""
