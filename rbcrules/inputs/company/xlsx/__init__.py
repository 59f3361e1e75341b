"""The parts of an XLSX workbook, read straight from their XML."""
