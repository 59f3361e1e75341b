"""Draws the workbench's templates, which may use the macros that draw documents."""

from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from jinja2 import ChoiceLoader, Environment, FileSystemLoader
from markupsafe import Markup

from rbcrules.analysis.derivation import in_figures
from rbcrules.analysis.impact import relative_figure
from rbcrules.common import display
from rbcrules.common.display import percent_change
from rbcrules.engine.marks import NOT_GIVEN
from rbcrules.version import __version__
from rbcrules.workbench.remedies import on_screen
from renderers import html
from renderers.charts.svg import draw
from renderers.normalize import normalize

TEMPLATES = Path(__file__).with_name("templates")


def render(template: str, /, **context: Any) -> str:
    return _environment().get_template(f"{template}.html.j2").render(context)


def address(screen: str, **query: object) -> str:
    """The link to a screen. A browser keeps its history on disk, so no figure may go in one."""
    terms = urlencode({name: value for name, value in query.items() if value}, safe=",")
    return f"#/{screen}?{terms}".removesuffix("?")


@cache
def _environment() -> Environment:
    shared = html.environment()
    assert shared.loader
    ours = FileSystemLoader(TEMPLATES, encoding="utf-8")
    environment = shared.overlay(loader=ChoiceLoader([ours, shared.loader]), cache_size=100)
    environment.filters = shared.filters | {
        "figure": display.figure,
        "change": display.change,
        "listed": display.listed,
        "in_figures": in_figures,
        "percent_change": percent_change,
        "relative_figure": relative_figure,
        "on_screen": on_screen,
        "plain": lambda text, plain: plain(text),
        "drawable": normalize,
        "svg_of_width": lambda chart, width: Markup(draw(chart, width=width)),
    }
    environment.globals = shared.globals | {
        "address": address,
        # For the id of a part that is fetched once, and again when a company or proposal changes.
        "version_of": lambda work: hash(
            (work.chosen, *(f.case for f in work.filers), *work.files.values())
        ),
        "style_attribute": "data-style",
        "NOT_GIVEN": NOT_GIVEN,
        "version": __version__,
    }
    return environment
