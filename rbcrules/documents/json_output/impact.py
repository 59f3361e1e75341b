"""The impact of the open and newly adopted proposals as JSON."""

from collections.abc import Sequence

from rbcrules.analysis.proposal_impact import Impact
from rbcrules.analysis.spread import spreads_of
from rbcrules.common.envelope import Json, results_envelope


def impact_data(impacts: Sequence[Impact]) -> Json:
    """An entry for each company in `results`, and one for each proposal in `spread`."""
    return {**results_envelope(impacts), "spread": [s.to_json() for s in spreads_of(impacts)]}
