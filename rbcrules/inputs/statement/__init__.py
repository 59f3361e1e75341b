"""Reads an insurer's annual statement PDF. `layouts/` says where each input is printed."""
