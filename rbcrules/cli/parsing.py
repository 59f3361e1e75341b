"""Makes a command's command line from its definition."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any

import click

from rbcrules.cli.output import deliver, format_for, format_named, tell
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.options import FILE, FILES, FLAG, SPEC, Option
from rbcrules.commands.shared.request import Request
from rbcrules.common.display import counted
from rbcrules.common.envelope import Json
from rbcrules.errors import CompanyError, Fault, OutputError, RbcError
from rbcrules.inputs.company.folders import SUFFIXES

_PATH = click.Path(path_type=Path, readable=False)
_RULESET = r"(?i)(\d{4}(\.\d+)*|latest)\s*($|[+~@])|[+@]|~[^/\\]"


def command_line(name: str, command: Command[Any]) -> click.Command:
    options = [option for option in command.options if option.flag]
    parameters = [_parameter(option) for option in options]
    arguments = [each for each in parameters if isinstance(each, click.Argument)]
    # Click lets one argument take many words. Where the last does too, FILE gets its share later.
    if shares_words := sum(each.nargs == -1 for each in arguments) > 1:
        arguments[0].nargs, arguments[0].type = 1, click.STRING

    def callback(**given: Any) -> None:
        if shares_words:
            given |= _shared_out(given, [str(each.name) for each in arguments])
        values = {
            option.key: _value(option, value)
            for option, parameter in zip(options, parameters, strict=True)
            if _is_given(option, value := given[str(parameter.name)])
        }
        ask = Request(values, tell, shows_progress=True)
        if misuse := command.misuse(ask):
            raise click.UsageError(misuse)
        with ask.scope():
            if command.save:
                command.save(found := command.run(ask), ask)
                if format := command.listing(found, ask):
                    deliver(command.outputs(found, ask)[format](), format, None)
            else:
                _write(command, ask, given["output"], given["format"])
        if ask.left_out:
            tell(f"{counted(len(ask.left_out), 'file')} had to be left out of the results.")
            raise CompanyError(*ask.left_out_faults)

    # Click leaves a paragraph unwrapped after a backspace.
    help = re.sub(r"\n(?=Examples?:\n)", "\n\b\n", command.help or "")
    writing = [] if command.save else _output_options(command.formats)
    return click.Command(name, callback=callback, params=[*parameters, *writing], help=help)


def _shared_out(given: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """The arguments by name: the files that lead, a word for each between, and the rest."""
    words = [*(given[name] for name in names[:-1]), *given[names[-1]]]
    count = 1 + len(list(takewhile(_names_a_file, words[1:])))
    files, rest = tuple(map(Path, words[:count])), words[count:]
    if len(rest) < len(names) - 1:
        raise click.UsageError(f"Missing argument {names[1 + len(rest)].upper()!r}.")
    between = len(names) - 2
    return dict(zip(names, [files, *rest[:between], tuple(rest[between:])], strict=True))


def _refuse_rulesets_among(files: Sequence[Path]) -> None:
    for word in map(str, files[1:]):
        if re.match(_RULESET, word) and not os.path.lexists(word):
            raise click.UsageError(f"Got unexpected extra argument ({word})")


def _names_a_file(word: str) -> bool:
    """A ruleset is never a file, so a folder called 2025 is written 2025/ after the first."""
    if re.match(_RULESET, word):
        return False
    is_like_one = Path(word).suffix.casefold() in SUFFIXES or word.endswith(("/", "\\", "*"))
    return os.path.lexists(word) or (is_like_one and "=" not in word)


def _write(command: Command[Any], ask: Request, output: Path | None, named: str | None) -> None:
    if output and os.path.exists(output):  # noqa: PTH110, as `Path` raises for too long a name
        from rbcrules.documents.overwriting import refuse_to_replace

        if any(path.exists() and output.samefile(path) for path in _paths([*ask.values.values()])):
            raise OutputError(Fault(str(output), "this is an input file", "Write to another name."))
        refuse_to_replace(output, by_company_file=command.writes_company_file)
    format = format_for(output, named, command.formats)
    try:
        found = command.run(ask)
    except RbcError as error:
        if command.faults_json and format == "json":
            deliver(command.faults_json(error.faults), format, output)
        raise
    deliver(command.makers_for(found, ask)[format](), format, output)
    if command.afterword:
        tell(command.afterword(found))


def _paths(value: object) -> list[Path]:
    if isinstance(value, list | tuple):
        return [path for each in value for path in _paths(each)]
    return [value] if isinstance(value, Path) else []


def _parameter(option: Option) -> click.Parameter:
    kind, is_required = option.kind, bool(option.required)
    is_by_name = kind.get("additionalProperties") == FILE
    is_many, each = "items" in kind or is_by_name, _type_of(kind.get("items", kind))
    if not option.flag.startswith("-"):
        count = -1 if is_many else 1
        return click.Argument(
            [option.flag], is_required, type=each, nargs=count, metavar=option.metavar
        )
    if kind == FLAG:
        return click.Option([option.flag], is_flag=True, help=option.help)
    return click.Option(
        option.flag.split(),
        type=each,
        metavar=option.metavar,
        required=is_required,
        multiple=is_many,
        callback=_named_files if is_by_name else None,
        help=option.help + " May be repeated." * (is_many and kind.get("maxItems") != 1),
    )


def _type_of(kind: Json) -> Any:
    if "enum" in kind:
        return click.Choice(kind["enum"], case_sensitive=False)
    if kind["type"] == "integer":
        return click.IntRange(kind["minimum"], kind.get("maximum")) if "minimum" in kind else int
    return _PATH if kind == FILE else str


def _named_files(_: click.Context, __: click.Parameter, values: Sequence[str]) -> object:
    pairs = [value.partition("=") for value in values]
    for name, equals, file in pairs:
        if not name.strip() or not file:
            example = "NAME=FILE, as in treaties=modco.csv"
            raise click.BadParameter(f"{name + equals + file!r} is not {example}.")
    return tuple((name.strip(), _expanded(Path(file))) for name, _, file in pairs)


def _is_given(option: Option, value: object) -> bool:
    """An empty ruleset counts as none, so that a script may pass an unset variable."""
    is_empty_spec = value == "" and option.kind == SPEC and not option.required
    return value is not None and value is not False and value != () and not is_empty_spec


def _value(option: Option, value: Any) -> Any:
    if option.kind == FLAG:
        return not option.default
    if option.kind == FILES and not option.flag.startswith("-"):
        _refuse_rulesets_among(value)
    if option.kind.get("items") == FILE and option.flag.startswith("-"):
        return tuple(map(_expanded, value))
    return value


def _expanded(file: Path) -> Path:
    """The path with ~ as the home folder, which a shell leaves as it is in NAME=~/file."""
    with suppress(RuntimeError):
        return file.expanduser()
    return file


def _output_options(formats: Sequence[str]) -> list[click.Parameter]:
    def spelt(_: click.Context, __: click.Parameter, value: str | None) -> str | None:
        name = value and format_named(value)
        if name and name not in formats:
            raise click.BadParameter(f"{value!r} is not one of {', '.join(formats)}.")
        return name

    to_file = "Write to this file, in the format of its extension."
    one_of = f"One of {', '.join(formats)}."
    return [
        click.Option(["-o", "--output"], type=_PATH, metavar="FILE", help=to_file),
        click.Option(["--format"], metavar="FORMAT", callback=spelt, help=one_of),
    ]
