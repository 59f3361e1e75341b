"""How much less the risks come to once they are combined."""

from rbcrules.engine.result import Result


def before_covariance(result: Result) -> float | None:
    """The post-tax risks, simply added."""
    amounts = [amount for id_ in result.rules.formula.risks if (amount := result[id_]) is not None]
    return sum(amounts) if len(amounts) == len(result.rules.formula.risks) else None


def diversification_benefit(result: Result) -> float | None:
    before, after = before_covariance(result), result["rbc_after_covariance"]
    return None if before is None or after is None else before - after


def share_after_covariance(result: Result) -> float | None:
    """RBC after covariance as a share of the sum before."""
    before, after = before_covariance(result), result["rbc_after_covariance"]
    return after / before if before and after is not None else None
