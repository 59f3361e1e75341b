"""Copy the example files to a folder.

A file that is already there is left alone.

Example:
  rbcrules examples
  rbcrules calc examples/insurer.toml
"""

from pathlib import Path

import click

from rbcrules.catalog import shipped
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.options import FOLDER
from rbcrules.commands.shared.request import Request
from rbcrules.common.output_files import write_atomically
from rbcrules.errors import Fault, OutputError

TARGET = FOLDER.but(help="Where to put them. Default: examples.", default=Path("examples"))


def run(_: Request) -> list[Path]:
    return sorted(path for path in shipped.examples().rglob("*") if path.is_file())


def save(examples: list[Path], ask: Request) -> None:
    targets = [ask[TARGET] / example.relative_to(shipped.examples()) for example in examples]
    try:
        for target in targets:
            target.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"the folder cannot be made ({error.strerror})"
        raise OutputError(Fault(str(ask[TARGET]), cause, "Name another with -o.")) from None
    for example, target in zip(examples, targets, strict=True):
        is_there = target.exists()
        if not is_there:
            write_atomically(target, example.read_bytes())
        click.echo(f"{target}{' (already there, left alone)' * is_there}")


COMMAND = Command(__doc__, (TARGET,), run, method="", save=save)
