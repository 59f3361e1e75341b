"""Estimates a company's CLOs by category, where its file gives only their share of its bonds."""

from attrs import evolve

from rbcrules.engine.estimates.in_use import answered_among
from rbcrules.engine.estimates.methods import recipe
from rbcrules.engine.run import Run
from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.memos import CLO_METHOD, CLO_SHARE
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import Notice

_NEEDS_BONDS = (
    "The CLO share is not used, as the file has no long-term bonds by designation category. To "
    "price CLOs, give those (LR002 lines 2.1 to 7), the number of issuers and the other lines of "
    "C-1o, in place of the total for C-1o. The other risks may stay as totals."
)
_HAS_CLOS = "The CLO share is not used, as the file gives CLOs by designation category."


def with_share_estimated(company: Company, plain: Run) -> Company:
    """The company with the estimates that its share gives, or a notice of why it gives none.

    They replace any that a statement gave. `plain` is the run without estimates.
    """
    if (share := company.amounts.get(CLO_SHARE)) is None:
        return company
    if not 0 <= share <= 1:
        cause = f"{CLO_SHARE} is {share:g}, which is not a share of long-term bonds"
        remedy = "Give it from 0 to 1, such as 0.15 for 15%."
        raise CompanyError(Fault(company.place(CLO_SHARE), cause, remedy))
    from rbcrules.engine.estimates.from_statement import worked_estimates
    from rbcrules.inputs.statement.record import Statement

    rules = [rule for rule in recipe().rules if rule.method == CLO_METHOD]
    inputs = {rule.input for rule in rules}
    kept = {id_: e for id_, e in company.estimates.items() if e.method != CLO_METHOD}
    if answered_among(inputs, plain) or not inputs.isdisjoint(kept):
        return _with_notice(company, _HAS_CLOS)
    full = Run(plain.batch, plain.rules, prefer=plain.prefer)
    nothing_read = Statement(company.name, company.naic_code, plain.rules.year, {})
    if not (found := worked_estimates(nothing_read, full, rules)):
        return _with_notice(company, _NEEDS_BONDS)
    return evolve(company, estimates=kept | found)


def _with_notice(company: Company, words: str) -> Company:
    notice = Notice("unused-input", words, "warning", cells=[CLO_SHARE])
    return evolve(company, notices=tuple(dict.fromkeys([*company.notices, notice])))
