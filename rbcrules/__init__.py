"""The NAIC's Life and Fraternal Risk-Based Capital formula as versioned code.

>>> import rbcrules
>>> rules = rbcrules.select("2025+2025-13-L")
>>> rbcrules.calculate({"c1o": 300e6, "c1cs": 150e6}, rules)["acl"]
204384289.0
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rbcrules.version import __version__ as __version__

if TYPE_CHECKING:
    from rbcrules.api import (
        bridge,
        brief,
        calculate,
        calculate_many,
        compare,
        deadlines,
        diff,
        explain,
        field_test,
        impact,
        marginal,
        newsletter,
        packet,
        proposal,
        proposals,
        read_companies,
        read_exposure,
        read_instructions,
        read_statement,
        record,
        redline,
        report,
        revise,
        rulebook,
        rulesets,
        solve,
        sweep,
        template,
        whatif,
        workspace,
    )
    from rbcrules.catalog.selection import select
    from rbcrules.errors import RbcError, RbcWarning

__all__ = [
    "RbcError",
    "RbcWarning",
    "bridge",
    "brief",
    "calculate",
    "calculate_many",
    "compare",
    "deadlines",
    "diff",
    "explain",
    "field_test",
    "impact",
    "marginal",
    "newsletter",
    "packet",
    "proposal",
    "proposals",
    "read_companies",
    "read_exposure",
    "read_instructions",
    "read_statement",
    "record",
    "redline",
    "report",
    "revise",
    "rulebook",
    "rulesets",
    "select",
    "solve",
    "sweep",
    "template",
    "whatif",
    "workspace",
]


def __getattr__(name: str) -> Any:
    """Each name is imported on first use, so that `rbcrules --help` loads none of them."""
    if name not in __all__:
        raise AttributeError(f"module 'rbcrules' has no attribute {name!r}")
    home = "rbcrules.errors" if name.startswith("Rbc") else "rbcrules.api"
    return getattr(import_module(home), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
