"""Sends results to standard output or a file, and messages to standard error."""

import os
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path

import click

import renderers
from rbcrules.commands.shared.formats import SUFFIXES, Makers, chunks_of
from rbcrules.common.output_files import write_atomically
from rbcrules.documents.blocks import Document
from rbcrules.errors import Fault, OutputError

_BINARY = ("docx", "pdf", "xlsx")
WIDTH = 80


def deliver(
    makers: Makers, output: Path | None, format: str | None, inputs: Iterable[Path] = ()
) -> None:
    """Makes the format asked for, or else the first. It will not write over one of `inputs`."""
    is_named = format is not None
    format = format or (_format_of(output, makers) if output else next(iter(makers)))
    if output:
        _refuse_unsafe(output, format, inputs)
    # A notebook or Git Bash is no terminal to Python, so bytes are piped only when asked for.
    if not output and format in _BINARY and (sys.stdout.isatty() or not is_named):
        remedy = f"Name a file for it, as in -o result.{format}."
        raise OutputError(Fault("", f"{format} cannot be shown in a terminal", remedy))
    made = makers[format]()
    if isinstance(made, Document) and format == "text" and not output:
        from renderers.terminal import show

        show(made)
        return
    chunks = chunks_of(made, format)
    if output:
        write_atomically(output, chunks)
        tell(f"Wrote {output}")
    else:
        for chunk in chunks:
            click.echo(chunk, nl=False)


def _refuse_unsafe(output: Path, format: str, inputs: Iterable[Path]) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise OutputError(Fault(str(output), "this is an input file", "Write to another name."))
    # No result is TOML, so such a name is a proposal or a company file.
    if (implied := format_of_extension(output)) in (*_BINARY, "toml") and implied != format:
        cause = f"{format} under this name could not be opened"
        raise OutputError(Fault(str(output), cause, "Leave out --format, or change the name."))


def format_named(name: str) -> str:
    """The format that a name or an extension stands for, as markdown for `MD`."""
    return renderers.EXTENSIONS.get(f".{name.lower()}", name.lower())


def format_of_extension(path: Path | None) -> str:
    return format_named(path.suffix.removeprefix(".")) if path else ""


def _format_of(path: Path, makers: Makers) -> str:
    if (format := format_of_extension(path)) not in makers:
        known = ", ".join(f".{SUFFIXES.get(name, name)}" for name in makers)
        cause = f"this command cannot write {path.suffix or 'a file with no extension'}"
        raise OutputError(Fault(os.fspath(path), cause, f"End the name with one of {known}."))
    return format


def tell(message: str) -> None:
    """Wraps at a terminal only, so that a log keeps each message on one line."""
    lines = ["".join(c if c.isprintable() else "?" for c in line) for line in message.split("\n")]
    if sys.stderr.isatty():
        wrapper = textwrap.TextWrapper(
            WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        lines = [wrapper.fill(line) for line in lines]
    click.echo("\n".join(lines), err=True)
