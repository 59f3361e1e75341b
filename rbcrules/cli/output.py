"""Sends results to standard output or a file, and messages to standard error."""

import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

import click

import renderers
from rbcrules.commands.shared.formats import SUFFIXES, chunks_of
from rbcrules.common.envelope import Json
from rbcrules.common.output_files import write_atomically
from rbcrules.documents.blocks import Document
from rbcrules.errors import Fault, OutputError

_BINARY = ("docx", "pdf", "xlsx")
WIDTH = 80


def format_for(output: Path | None, named: str | None, formats: Sequence[str]) -> str:
    """The format that was named, or that of the output's extension, or else the first."""
    implied = format_of_extension(output)
    if output and not named and implied not in formats:
        known = ", ".join(f".{SUFFIXES.get(name, name)}" for name in formats)
        cause = f"this command cannot write {output.suffix or 'a file with no extension'}"
        raise OutputError(Fault(str(output), cause, f"End the name with one of {known}."))
    format = named or implied or formats[0]
    if implied in (*_BINARY, "toml") and implied != format:
        cause = f"{format} under this name could not be opened"
        raise OutputError(Fault(str(output), cause, "Leave out --format, or change the name."))
    # A notebook or Git Bash is no terminal to Python, so bytes are piped only when asked for.
    if not output and format in _BINARY and (sys.stdout.isatty() or not named):
        remedy = f"Name a file for it, as in -o result.{format}."
        raise OutputError(Fault("", f"{format} cannot be shown in a terminal", remedy))
    return format


def deliver(made: Document | Json | bytes, format: str, output: Path | None) -> None:
    """Writes what a maker gave to `output`, or else to standard output."""
    if output:
        write_atomically(output, chunks_of(made, format))
        tell(f"Wrote {output}")
    elif isinstance(made, Document) and format == "text":
        from renderers.terminal import show

        show(made)
    else:
        for chunk in chunks_of(made, format):
            click.echo(chunk, nl=False)


def format_named(name: str) -> str:
    """The format that a name or an extension stands for, as markdown for `MD`."""
    return renderers.EXTENSIONS.get(f".{name.lower()}", name.lower())


def format_of_extension(path: Path | None) -> str:
    return format_named(path.suffix.removeprefix(".")) if path else ""


def tell(message: str) -> None:
    """Wraps at a terminal only, so that a log keeps each message on one line."""
    lines = ["".join(c if c.isprintable() else "?" for c in line) for line in message.split("\n")]
    if sys.stderr.isatty():
        wrapper = textwrap.TextWrapper(
            WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        lines = [wrapper.fill(line) for line in lines]
    click.echo("\n".join(lines), err=True)
