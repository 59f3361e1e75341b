"""What `import` says: what was read, how near it comes to the filing, and what is left."""

from rbcrules.common.display import figure, rounded
from rbcrules.documents.views.estimates import filed_in_words, one_caution
from rbcrules.engine.engine import calculate_all
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.gaps import gaps
from rbcrules.inputs.company.record import Company
from rbcrules.rules.model.notice import is_prominent


def import_summary(company: Company) -> str:
    origins = company.origins.values()
    read = sum(bool(origin.amount) for origin in origins)
    judged = sum(bool(origin.judgement) for origin in origins)
    lines = [
        f"Read {read} amounts from the {company.year} annual statement of {company.name}. "
        f"{judged} rest on our judgement, which is noted beside each.",
        *_against_filing(company),
        *(notice.message for notice in company.notices if notice.code == "statement"),
    ]
    if lacking := gaps(company, company.year):
        lines.append(
            "\nNot in the statement, most important first, with where the RBC filing has it:"
        )
    for number, gap in enumerate(lacking, 1):
        is_estimated = not company.estimates.keys().isdisjoint(gap.names)
        lines.append(f"{number:>2}. {gap.what}: {gap.where}{' (estimated)' * is_estimated}")
    return "\n".join(lines)


def _against_filing(company: Company) -> list[str]:
    try:
        (result,) = calculate_all([company], None)
    except CompanyError as error:
        return [f"It cannot be calculated as it stands: {error}"]
    if result.estimate:
        low, central, high = (figure(rounded(amount)) for amount in result.estimate.before_tie)
        ours = f"From the statement alone, the ACL is about {central} ({low} to {high})."
        lines = [f"{filed_in_words(result)} {ours}".strip()]
        return ["", *lines, one_caution([result])]
    lines = [
        f"{label}: {result.shown(cell)} from the statement alone, {figure(filed)} as filed."
        for label, cell in (("ACL", "acl"), ("Total adjusted capital", "tac"))
        if (filed := company.amounts.get(f"filed_{cell}")) is not None
    ]
    notices = (n for n in result.notices if is_prominent(n) and n not in company.notices)
    return ["", *lines, *(f"\n{notice.message}" for notice in notices)]
