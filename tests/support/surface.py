"""Everything that a user's program may rely on, as sets of names."""

import inspect

import click

import rbcrules
import renderers
from rbcrules.cli.program import COMMANDS, program
from rbcrules.inputs.company.vocabulary import vocabulary
from rbcrules.workbench.openapi import description
from tests.support.commands import INSURER, ROOT, run_json

# The keys beneath these are cell or proposal ids, which depend on the company and the rules.
DATA = {"values", "change", "attribution", "alone", "marginal_weights"}
DATA |= {"marginal", "allocation", "weights", "marks"}
JSON_COMMANDS = {
    "calc": (INSURER, "--rules", "2025"),
    "compare": (INSURER, "2024", "2025"),
    "diff": ("2025-longevity-reinsurance",),
    "explain": (INSURER, "individual_life_rbc", "--depth", "1"),
    "sweep": (INSURER, "--vary", "acl_factor=0.5,0.6"),
    "impact": (INSURER,),
    "whatif": (INSURER, "tac-=1e6"),
    "solve": (INSURER, "--target", "cal_ratio=3"),
    "marginal": (INSURER,),
    "rulesets": (),
    "proposals": (),
    "proposals 2025-13-L": (),
    "check": (ROOT / "tests" / "released" / "1.0" / "proposal.toml",),
}


def functions():
    for module in (rbcrules, renderers):
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            if inspect.isfunction(function := getattr(module, name)):
                for at, given in enumerate(inspect.signature(function).parameters.values()):
                    place = "keyword" if given.kind is given.KEYWORD_ONLY else at
                    needed = "required" if given.default is given.empty else repr(given.default)
                    yield f"{module.__name__}.{name}({given.name}: {place}, {needed})"


def flags():
    for name in COMMANDS:
        yield name
        for given in program.get_command(click.Context(program), name).params:
            is_option = isinstance(given, click.Option)
            yield from (f"{name} {flag if is_option else flag.upper()}" for flag in given.opts)


def keys(value, path):
    yield path
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict) and path.rpartition(".")[2] not in DATA:
        for key, item in value.items():
            yield from keys(item, f"{path}.{key}")


def json_keys():
    for command, arguments in JSON_COMMANDS.items():
        yield from keys(run_json(*command.split(), *arguments), command)


def cell_ids():
    """Each with the first and last years that have it, unless only a proposal does."""
    years = {name: [] for name in vocabulary().units}
    for rules in map(rbcrules.select, range(2019, 2027)):
        for cell in (cell for page in rules.pages.values() for cell in page.cells):
            years[cell].append(rules.year)
    for cell, found in years.items():
        yield f"{cell} {found[0]}-{found[-1]}" if found else cell
    for schedule, fields in vocabulary().schedules.items():
        yield from (f"{schedule}.{field}" for field in fields)


def routes():
    """Each with its method, and the keys that its body may have."""
    for path, methods in description()["paths"].items():
        for method, operation in methods.items():
            yield f"{method} {path}"
            body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
            yield from (
                f"{method} {path} {key}" for key in body.get("schema", {}).get("properties", ())
            )


KINDS = {kind.__name__: kind for kind in (functions, flags, json_keys, cell_ids, routes)}
