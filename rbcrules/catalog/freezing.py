"""Packs a release's rule files into the one archive that keeps them as they shipped."""

import zipfile
from pathlib import Path

from rbcrules.catalog.shipped import ARCHIVES
from rbcrules.errors import Fault, OutputError

_PACKED = (
    "rbcrules/life/formula.toml",
    "rbcrules/life/pages/*.toml",
    "proposals/*.toml",
    "rbcrules/catalog/versions.toml",
)


def freeze(checkout: Path, release: str) -> Path:
    """Writes the archive for that release of the package, from a checkout, and gives its path."""
    if (archive := ARCHIVES / f"{release}.zip").exists():
        raise OutputError(Fault(str(archive), "it exists already", "Make a new release."))
    with zipfile.ZipFile(archive, "x") as packed:
        for path in sorted(path for pattern in _PACKED for path in checkout.glob(pattern)):
            entry = zipfile.ZipInfo(path.relative_to(checkout).as_posix())
            packed.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    return archive
