"""What a command is asked, in the same form from every front end."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import date
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from rbcrules.catalog import shipped, workspace
from rbcrules.catalog.selection import read_date, select, select_all
from rbcrules.commands.shared.options import AS_OF, NOTICES, PROPOSALS, RULES, WORKSPACE, Option
from rbcrules.common.user_files import only_files
from rbcrules.errors import Fault
from rbcrules.rules.model.ruleset import Ruleset

if TYPE_CHECKING:
    from rbcrules.documents.views.notices import Detail


@frozen
class Request:
    """`ask[OPTION]` is the value given or else the default, and `OPTION in ask` says which."""

    values: Mapping[str, Any]
    # Is given what no output has room for, such as the notices of a CSV.
    tell: Callable[[str], object] = lambda _: None
    shows_progress: bool = False
    # Is given the pages of a statement read so far, or of several the files, and their number.
    on_page: Callable[[int, int], object] | None = None
    # The files that were sent, by name. None where files are read from the disk.
    uploads: Mapping[str, bytes] | None = None
    # The caller has room for one company's result, so several are refused.
    takes_one: bool = False
    # Is given the faults of each file that the command went on without.
    left_out: dict[str, tuple[Fault, ...]] = field(factory=dict)

    def __getitem__(self, option: Option) -> Any:
        return self.values.get(option.key, option.default)

    def __contains__(self, option: Option) -> bool:
        return option.key in self.values

    @contextmanager
    def scope(self) -> Iterator[None]:
        """The context in which a front end runs a command and makes its output."""
        own = {name: text.encode() for name, text in self[PROPOSALS].items()}
        files = nullcontext() if self.uploads is None else only_files({**self.uploads, **own})
        with workspace.choosing(self[WORKSPACE]):
            # A drive that is not connected must not pass for a workspace with nothing in it.
            if (folder := workspace.in_use()) and not folder.root.exists():
                self.tell(f"The workspace {folder.root} does not exist yet.")
            shipped.refresh()
            with shipped.using(shipped.current()), files:
                yield

    def uploads_only(self) -> AbstractContextManager[None]:
        """A context in which no proposal hides an upload of the same name."""
        return nullcontext() if self.uploads is None else only_files(self.uploads)

    @property
    def reads_files(self) -> bool:
        """Companies that are given as data are answered one for one, so none may be left out."""
        return "company" not in self.values

    @property
    def left_out_faults(self) -> list[Fault]:
        return [fault for faults in self.left_out.values() for fault in faults]

    @property
    def day(self) -> date | None:
        return read_date(self[AS_OF])

    @property
    def detail(self) -> "Detail":
        """How much plain text says of the notices."""
        return "all" if self[NOTICES] else "routine"

    def rules(self) -> Ruleset | None:
        """The ruleset named, if there is one."""
        return None if self[RULES] is None else select(self[RULES], as_of=self.day)

    def rulesets(self) -> list[Ruleset]:
        """The rulesets named, where there may be several."""
        return select_all(self[RULES], as_of=self.day)

    def rules_of(self, year: int | None) -> Ruleset:
        """The ruleset for a company's year, or else the latest."""
        return select(year or "latest", as_of=self.day)
