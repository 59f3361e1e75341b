"""What an RBC formula, such as Life's, says of itself in its `formula.toml`."""

from typing import NamedTuple

import tomli

from rbcrules.rules.model.frozen_map import FrozenMap

# Every RBC formula has these cells, which the engine names.
_IN_EVERY_FORMULA = ("rbc_after_covariance", "acl", "tac", "rbc_ratio", "level_of_action")


class Formula(NamedTuple):
    """A formula's title, the letters that begin its page ids, and the cells that results report.

    By cell id, `risks` has a label such as "C-1o", `risk_names` has "C-1o other assets", and
    `plain_names` has no label. `headlines` has the caption of each figure that a result opens with.
    `formerly` has the input that takes an amount under an earlier release, whose rules lack its
    own.
    """

    title: str
    page_prefix: str
    risks: FrozenMap[str]
    risk_names: FrozenMap[str]
    plain_names: FrozenMap[str]
    asset_risks: tuple[str, ...]
    headlines: FrozenMap[str]
    formerly: FrozenMap[str]

    @property
    def essential_cells(self) -> tuple[str, ...]:
        """The cells that every result is built on."""
        return (*self.risks, *_IN_EVERY_FORMULA)

    @property
    def page_pattern(self) -> str:
        """A regular expression for a page's id, such as LR025 or LR025-A."""
        return rf"{self.page_prefix}\d{{3}}(?:-[A-Z])?"


def read_formula(text: str) -> Formula:
    """The formula that the text of a `formula.toml` describes."""
    stated = tomli.loads(text)
    risks = stated["risks"].items()
    return Formula(
        stated["title"],
        stated["page_prefix"],
        FrozenMap({id_: risk["label"] for id_, risk in risks}),
        FrozenMap({id_: f"{risk['label']} {risk['caption']}" for id_, risk in risks}),
        FrozenMap({id_: r.get("plain", f"{r['caption'].capitalize()} risk") for id_, r in risks}),
        tuple(id_ for id_, risk in risks if risk.get("assets")),
        FrozenMap(stated["headlines"]),
        FrozenMap(stated.get("formerly", {})),
    )
