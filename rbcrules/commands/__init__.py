"""The commands, a module each, for every front end. A module is imported only when it is used."""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rbcrules.commands.shared.definition import Command

# The order of `rbcrules --help`. Any other command comes after these.
_ORDER = (
    *("calc", "compare", "impact", "explain", "sweep", "whatif", "solve", "marginal", "diff"),
    *("redline", "show", "import", "template", "workbook", "rulesets", "proposals", "new", "check"),
    *("site", "examples"),
)
# A command that is named as a keyword, such as `import`, has an underscore after its module's name.
_FILES = {path.stem.rstrip("_"): path for path in Path(__file__).parent.glob("[a-z]*.py")}
NAMES = (*_ORDER, *sorted(_FILES.keys() - _ORDER))


def find(name: str) -> "Command[Any]":
    """The definition of the command that has one of `NAMES`."""
    command: Command[Any] = import_module(f"{__name__}.{_FILES[name].stem}").COMMAND
    return command


def summary(name: str) -> str:
    """The first line of a command's help, read without importing it."""
    with _FILES[name].open(encoding="utf-8") as file:
        return file.readline().strip('"\n')
