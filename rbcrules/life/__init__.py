"""The Life and Fraternal formula, as data: its pages, its sources and the statement's layouts."""

from pathlib import Path

LIFE = Path(__file__).resolve().parent
