"""What a command can be given, and the options that several commands share."""

from typing import Any, Literal, NamedTuple

from rbcrules.common.envelope import Json

MOST_RULESETS = 20
MOST_PROPOSALS = 20
_FILE_NAME = r"^[^/\\:~+@\x00-\x1f]{1,100}"

# The kinds of value, as JSON Schema. The command line takes its types from these too.
TEXT: Json = {"type": "string", "minLength": 1, "maxLength": 2000}
SPEC: Json = {**TEXT, "type": ["string", "integer"]}
FLAG: Json = {"type": "boolean"}
# A path on the command line, and an upload over HTTP. A command gets a `Path` for `open_file`.
FILE: Json = {
    "type": "object",
    "properties": {
        "name": {"type": "string", "pattern": rf"{_FILE_NAME}$"},
        "base64": {"type": "string", "contentEncoding": "base64"},
    },
    "required": ["name", "base64"],
    "additionalProperties": False,
}


def several(kind: Json, most: int = 200) -> Json:
    """The kind of a list: on the command line, an option that may be repeated."""
    return {"type": "array", "items": kind, "maxItems": most}


# Files and folders on the command line. Over HTTP, one upload or a list of them.
FILES: Json = {**FILE, **several(FILE, 2000), "type": ["object", "array"], "minItems": 1}
SPECS: Json = {**several(SPEC, MOST_RULESETS), "minItems": 1}


class Option(NamedTuple):
    """One thing that a command can be given, under `key` over HTTP and in a `Request`.

    `flag` is its name on the command line: `--page`, `BASE` for an argument, or empty for none.
    A flag that begins `--no-` turns off a key whose default is true.
    """

    key: str
    flag: str
    kind: Json
    help: str
    metavar: str | None = None
    default: Any = None
    required: bool | Literal["command line"] = False
    over_http: bool = True
    example: Any = None

    def but(self, **changes: Any) -> "Option":
        """The same option with some of its fields changed."""
        return self._replace(**changes)


def flag(name: str, help: str) -> Option:
    """The option for a flag such as `--lines` or `--no-notes`."""
    key = name.removeprefix("--").removeprefix("no-").replace("-", "_")
    return Option(key, name, FLAG, help, default=name.startswith("--no-"))


PROPOSALS = Option(
    "proposals",
    "",
    {
        "type": "object",
        "propertyNames": {"pattern": rf"{_FILE_NAME}\.toml$"},
        "additionalProperties": {"type": "string"},
        "maxProperties": MOST_PROPOSALS,
    },
    f'Up to {MOST_PROPOSALS} proposals of your own, as {{"mine.toml": TEXT}}. A name has no '
    "folder.",
    default={},
)
# Over HTTP it is the workspace that the server was started with.
WORKSPACE = Option(
    "workspace",
    "--workspace",
    FILE,
    "The folder of what you have recorded. Default: RBCRULES_WORKSPACE.",
    "DIR",
    over_http=False,
)
# `Request.scope` puts these into effect.
EVERY_COMMAND = (PROPOSALS, WORKSPACE)

AS_OF = Option(
    "as_of", "--as-of", TEXT, "Count only what had been adopted by then, as 2025-05-10.", "DATE"
)
RULES = Option(
    "rules",
    "--rules",
    SPEC,
    "The ruleset, as 2025 or 2025+2025-13-L. Default: the file's year, else latest.",
    "SPEC",
    example="2025",
)
SEVERAL_RULES = RULES.but(
    kind={**SPECS, **TEXT, "type": ["string", "integer", "array"]},
    help="A ruleset, as 2025, or several to set side by side; +2025-13-L adds to the first.",
    example=["2025", "+2025-13-L"],
)
OLD = Option(
    "old", "OLD", SPEC, "A ruleset, or alone one proposal.", required=True, example="2025-13-L"
)
NEW = Option("new", "NEW", SPEC, "The ruleset to hold against `old`.")
PAGES = Option("pages", "--page", several(TEXT), "Only this page, as LR031.", "PAGE", default=())
FOLDER = Option("folder", "-o --output", FILE, "", "FOLDER", over_http=False)
NOTICES = flag("--notices", "List every notice in full, with the ids that a file uses.")
