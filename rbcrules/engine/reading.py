"""Reads a company file or statement, with estimates of what a statement lacks."""

from collections.abc import Mapping
from typing import Any

from rbcrules.inputs.company.estimates import Estimate
from rbcrules.inputs.company.names import Vocabulary
from rbcrules.inputs.company.reading import FilePath, read_file
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.statement.record import Statement


def read_with_estimates(path: FilePath, vocabulary: Vocabulary, **options: Any) -> list[Company]:
    """The companies in a file, as `read_file` gives them with these `options`."""
    return read_file(path, vocabulary, estimator=_estimates_for, **options)


def _estimates_for(statement: Statement) -> Mapping[str, Estimate]:
    from rbcrules.engine.estimates.from_statement import estimates_for

    return estimates_for(statement)
