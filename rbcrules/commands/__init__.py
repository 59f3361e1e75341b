"""The commands, a module each, for every front end. A module is imported only when it is used."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rbcrules.commands.shared.definition import Command

# The groups of `rbcrules --help`. Any other command comes after these.
JOBS = {
    "Price proposals for a company": (
        *("calc", "compare", "impact", "explain", "sweep", "import", "template", "workbook"),
    ),
    "Plan capital": ("whatif", "solve", "marginal"),
    "Look across years and peers": ("bridge", "brief"),
    "Answer an exposure": ("show", "diff", "new", "check", "redline", "revise"),
    "Keep the register": ("rulesets", "proposals", "record", "packet", "site"),
}
_GROUPED = tuple(name for names in JOBS.values() for name in names)
# A command that is named as a keyword, such as `import`, has an underscore after its module's name.
_FILES = {path.stem.rstrip("_"): path for path in Path(__file__).parent.glob("[a-z]*.py")}
OTHERS = tuple(sorted(_FILES.keys() - _GROUPED))
NAMES = (*_GROUPED, *OTHERS)


def find(name: str) -> "Command[Any]":
    """The definition of the command that has one of `NAMES`."""
    command: Command[Any] = import_module(f"{__name__}.{_FILES[name].stem}").COMMAND
    return command


def summary(name: str) -> str:
    """The first line of a command's help, read without importing it."""
    with _FILES[name].open(encoding="utf-8") as file:
        return file.readline().strip('"\n')
