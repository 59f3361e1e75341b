"""The `rbcrules` program. A command's module is imported only when it is run."""

import atexit
import gc
import os
import sys
from inspect import cleandoc
from io import BufferedWriter, RawIOBase, StringIO, TextIOWrapper
from pathlib import Path
from typing import Any, NoReturn

import click

from rbcrules import commands
from rbcrules.errors import RbcError
from rbcrules.version import __version__

# `serve` starts the other front end, so it is defined here and not among the commands.
COMMANDS = ("serve", *commands.NAMES)
BAD_INPUT = 2


class Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            from rbcrules.errors import suggest

            remedy = suggest(cmd_name, COMMANDS) or "`rbcrules --help` lists them."
            ctx.fail(f"There is no command {cmd_name!r}. {remedy}")
        from rbcrules.cli.parsing import command_line

        if cmd_name == "serve":
            from rbcrules.cli.serve import COMMAND

            return command_line(cmd_name, COMMAND)
        return command_line(cmd_name, commands.find(cmd_name))

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        summaries = {name: commands.summary(name) for name in commands.NAMES}
        summaries["serve"] = "Open the workbench in your browser."
        width = max(map(len, summaries))
        for job, names in {**commands.JOBS, "Other commands": ("serve", *commands.OTHERS)}.items():
            with formatter.section(job):
                formatter.write_dl([(name.ljust(width), summaries[name]) for name in names])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except RbcError as error:
            from rbcrules.cli.output import tell

            tell(f"Error: {error}")
            ctx.exit(BAD_INPUT)
        except click.UsageError as error:
            if error.ctx is None or error.ctx is ctx:
                raise
            error.show()
            click.echo(f"\n{_examples_of(error.ctx.command)}", err=True)
            ctx.exit(BAD_INPUT)


def _examples_of(command: click.Command) -> str:
    """The last paragraph of its help. An example mends a wrong command line sooner than a rule."""
    return cleandoc(command.help or "").rpartition("\b\n")[2]


@click.group(cls=Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, "--version", prog_name="rbcrules")
def program() -> None:
    """The NAIC Life and Fraternal RBC formula as versioned code.

    \b
    A ruleset is a year-end, with proposals added (+) or taken out (~):
      2025    2025+2025-13-L    2025~2025-10-L    2025+mine.toml@option=value

    \b
    To begin, with an invented company and then your own:
      rbcrules examples
      rbcrules compare examples/insurer.toml 2025 +2025-13-L
      rbcrules template -o company.xlsx

    `rbcrules COMMAND --help` has the options and examples of each command.
    """


def main() -> None:
    # `python -m` puts the working folder first on the path, where a `renderers` may be the user's.
    if sys.path and Path(sys.path[0]) == Path.cwd() != Path(__file__).resolve().parents[2]:
        del sys.path[0]
    # The rules are many small objects that never die, and scanning them is a sixth of a run.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies matrices, and starting numpy's threads for it doubles its import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # No command uses a frame, and deepdiff would spend half a second importing their libraries.
    for library in ("pandas", "polars"):
        sys.modules.setdefault(library, None)  # type: ignore[arg-type]
    # Redirected output has the system's encoding, which may lack a letter of a name.
    sys.stdout = sys.stdout or StringIO()  # None where it is closed, as under pythonw.
    if isinstance(sys.stdout, TextIOWrapper) and isinstance(sys.stdout.buffer, RawIOBase):
        # Under PYTHONUNBUFFERED a write that is cut short raises nothing. A buffer tries the rest.
        whole = BufferedWriter(sys.stdout.buffer)
        sys.stdout = TextIOWrapper(whole, sys.stdout.encoding, line_buffering=True)
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        try:
            # On Windows, click would take the ~ of a spec for a home folder, and expand wildcards.
            program(prog_name="rbcrules", windows_expand_args=False)
        finally:
            sys.stdout.flush()
    except OSError as error:
        _report(error)


def _report(error: OSError) -> NoReturn:
    """Ends the run on a failure such as a full disk."""
    # Python would try the unwritten output again as it exits, and print a second error.
    sys.stdout = None
    if not isinstance(error, BrokenPipeError):
        what = (
            f"{error.filename} cannot be used" if error.filename else "the output was not written"
        )
        remedy = "Check the name and the free space, or write elsewhere with -o."
        click.echo(f"Error: {what} ({error.strerror or error}). {remedy}", err=True)
    sys.exit(BAD_INPUT)
