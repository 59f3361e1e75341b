"""Reads the rows of any schedule that the rules declare: from a sheet, a list or a data frame."""
