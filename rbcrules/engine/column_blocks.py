"""Works columns of amounts a block of rows at a time, by playing a recording of the engine."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from rbcrules.engine.array_batch import batch_of_columns
from rbcrules.engine.batch import Batch
from rbcrules.engine.engine import Filing, outcome_of
from rbcrules.engine.run import Prefer, Run
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.vocabulary import filing_rules
from rbcrules.rules.formula.arithmetic import Mask, Value, or_
from rbcrules.rules.formula.array_arithmetic import collapsed
from rbcrules.rules.formula.playback import Recording
from rbcrules.rules.formula.recording import FiguresNeededError, Placeholder, Recorder, Traits
from rbcrules.rules.model.notice import Notice
from rbcrules.rules.model.ruleset import Ruleset

Where = Callable[[int, str], str]


class BlockWork(NamedTuple):
    """What is asked of some rows that share a filing `year`: the `cells`, under the `rules`."""

    rules: Ruleset
    year: int | None
    cells: tuple[str, ...]
    prefer: Prefer


class Block(NamedTuple):
    """The cells' `values`, and by code of prominent notice the mask of the rows that have it."""

    values: list[Value]
    notices: dict[str, Mask]


def work_block(
    work: BlockWork, columns: Mapping[str, Value], traits: Mapping[str, Traits], where: Where
) -> Block:
    """`traits` are true of the columns. A row that `calculate` would refuse is refused here."""
    recorded = _recording(work, (work.rules.release, work.rules.steps), tuple(traits.items()))
    if recorded:
        recording, notices = recorded
        with np.errstate(all="ignore"):
            *values, faults = recording.play(list(columns.values()))
        if collapsed(faults) is False:
            count = len(work.cells)
            return Block(values[:count], dict(zip(notices, values[count:], strict=True)))
    batch_under = partial(batch_of_columns, columns, where=where, year=work.year)
    run, masks = _run(work, batch_under, work.cells), {}
    # Outputs that do not need the ACL are given even where it is unknown.
    with suppress(CompanyError):
        masks = _prominent(_run(work, batch_under))
    return Block([run.values[cell] for cell in work.cells], masks)


def notices_of_row(work: BlockWork, amounts: Mapping[str, Value], where: Where) -> list[Notice]:
    """The prominent notices of one row, whose amounts are plain floats."""
    run = _run(work, partial(batch_of_columns, amounts, where=where, year=work.year))
    return [notice for each in outcome_of(run).prominent if (notice := each.notice(0))]


def _run(
    work: BlockWork, batch_under: Callable[[Ruleset], Batch], cells: tuple[str, ...] | None = None
) -> Run:
    filed = filing_rules(work.year, [work.rules], "year")
    as_filed = cells if filed == work.rules or cells is None else ()
    return Filing(batch_under, filed, work.prefer, as_filed).under(work.rules, cells)


def _prominent(run: Run) -> dict[str, Mask]:
    masks: dict[str, Mask] = {}
    for notice in outcome_of(run).prominent:
        masks[notice.code] = or_(masks.get(notice.code, False), notice.items.any_of(notice.items))
    return masks


@lru_cache(maxsize=32)
def _recording(
    work: BlockWork, _made_of: object, columns: tuple[tuple[str, Traits], ...]
) -> tuple[Recording, list[str]] | None:
    """Its outputs are the cells, the masks of the notices listed, and that of any fault.

    `_made_of` tells apart equal rulesets whose amounts are carried differently. There is no
    recording where every row would be refused.
    """
    recorder = Recorder()
    inputs = {key: Placeholder(recorder, traits) for key, traits in columns}
    batch_under = partial(
        batch_of_columns, inputs, where=lambda *_: "", year=work.year, arithmetic=recorder
    )
    try:
        run = _run(work, batch_under)
        notices = _prominent(run)
    except (CompanyError, FiguresNeededError):
        return None
    faults: Any = False
    for mask in recorder.faults:
        faults = or_(faults, mask)
    outputs = [*(run.values[cell] for cell in work.cells), *notices.values(), faults]
    return Recording(list(inputs.values()), outputs), list(notices)
