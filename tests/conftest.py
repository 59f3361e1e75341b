import gc
import os
import sys
from contextlib import nullcontext
from importlib import import_module
from pathlib import Path

import pytest

from rbcrules.catalog import shipped

# As the program does: the suite builds hundreds of rulesets, which the collector would rescan.
gc.set_threshold(1_000_000)
# tests/released/ is never edited, and names two internal modules where release 1.1.0 had them.
for name in ("model", "model.index", "model.fingerprint"):
    sys.modules[f"rbcrules.{name}"] = import_module(f"rbcrules.rules.{name}")
os.environ.pop("RBCRULES_WORKSPACE", None)
SLOWEST = ("test_workbook.py", "test_site.py", "test_browser.py", "test_docs.py")


def pytest_collection_modifyitems(items):
    """The slowest files go first, so that no worker is left to finish one alone."""
    items.sort(key=lambda item: item.path.name not in SLOWEST)


@pytest.fixture(autouse=True)
def years_of_the_release_tested(request):
    """`test_earlier_work.py` says how the years of 1.1.0 stood to those of 1.0.0."""
    is_earlier = request.path.name == "test_earlier_work.py"
    with shipped.using(shipped.archived("1.1.0")) if is_earlier else nullcontext():
        yield


@pytest.fixture
def files_are_locked(monkeypatch):
    """As on Windows, where a file that is open in another program cannot be replaced."""

    def locked(*_):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "replace", locked)
