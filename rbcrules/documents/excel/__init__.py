"""The input template and the workbook of live formulas, as sheets for a renderer to draw."""
