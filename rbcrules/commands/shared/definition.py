"""The definition of a command, from which its command line, route and description are made."""

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from attrs import frozen

from rbcrules.commands.shared.formats import TABLES, Makers, with_left_out
from rbcrules.commands.shared.options import EVERY_COMMAND, FILE, Option
from rbcrules.commands.shared.request import Request
from rbcrules.common.envelope import Json
from rbcrules.errors import Fault

Found = TypeVar("Found")


@frozen
class Command(Generic[Found]):
    # The module's docstring: a summary of one line, more about it, and a paragraph of examples.
    help: str | None
    own_options: Sequence[Option]
    # Does the work. The function in `rbcrules.api` returns what this does.
    run: Callable[[Request], Found]
    # Gives a maker for each of `formats`, of which the command line's default is the first.
    outputs: Callable[[Found, Request], Makers] = lambda _, __: {}
    formats: tuple[str, ...] = TABLES
    # The keys that its JSON always has.
    json_keys: tuple[str, ...] = ("schema", "results")
    # Empty for a command that has no route.
    method: str = "POST"
    # The JSON of a refusal, for a command whose job is to find faults.
    faults_json: Callable[[Sequence[Fault]], Json] | None = None
    # Says what is wrong with a command line whose options do not go together, or else nothing.
    misuse: Callable[[Request], str] = lambda _: ""
    # Its output is a company file, which may replace only a blank template.
    writes_company_file: bool = False
    # Says whether its output is for publication, and so names no file that was left out.
    is_anonymous: Callable[[Request], bool] = lambda _: False
    # What the command line says once the output is written.
    afterword: Callable[[Found], str] | None = None
    # Writes to the disk in place of -o and --format, on the command line.
    save: Callable[[Found, Request], None] | None = None
    # The format in which the command line then lists what it saved, or else nothing.
    listing: Callable[[Found, Request], str] = lambda _, __: ""

    @property
    def options(self) -> tuple[Option, ...]:
        return (*self.own_options, *EVERY_COMMAND)

    @property
    def methods(self) -> tuple[str, ...]:
        """A GET has no room for a file, so one that can be given a file answers a POST too."""
        takes_file = any(each.kind == FILE and each.over_http for each in self.own_options)
        return (self.method, "POST") if self.method == "GET" and takes_file else (self.method,)

    def makers(self, ask: Request) -> Makers:
        """Runs the command, and gives a maker for each of its formats."""
        return self.makers_for(self.run(ask), ask)

    def makers_for(self, found: Found, ask: Request) -> Makers:
        """The makers of what it found. Documents and JSON name any file that was left out."""
        makers = self.outputs(found, ask)
        is_named = ask.left_out and not self.is_anonymous(ask)
        return with_left_out(makers, ask) if is_named else makers
