"""A progress bar for long runs at a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from rbcrules.commands.shared.request import Request

FEWEST_FOR_A_BAR = 2000


@contextmanager
def progress(total: int, ask: Request) -> Iterator[Callable[[int], object]]:
    """Gives a function to call with each number of results finished."""
    is_wanted = ask.shows_progress and total >= FEWEST_FOR_A_BAR
    with _bar("Calculating", is_wanted=is_wanted) as update:
        yield lambda done: update(advance=done, total=total)


@contextmanager
def reading_progress(unit: str, *, is_wanted: bool) -> Iterator[Callable[[int, int], object]]:
    """Gives a function to call with the pages or files read so far, and their number."""
    with _bar(f"Reading {unit}", is_wanted=is_wanted) as update:
        yield lambda done, total: update(completed=done, total=total)


@contextmanager
def _bar(label: str, *, is_wanted: bool) -> Iterator[Callable[..., object]]:
    if not is_wanted or not sys.stderr.isatty():
        yield lambda **_: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        yield partial(bar.update, bar.add_task(label, total=None))
