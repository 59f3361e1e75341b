"""What `import` says: what was read, how near it comes to the filing, and what is left."""

from rbcrules.common.display import figure
from rbcrules.engine.engine import calculate_all
from rbcrules.errors import CompanyError
from rbcrules.inputs.company.record import Company
from rbcrules.inputs.statement.gaps import gaps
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
        lines += [f"{n:>2}. {gap.what}: {gap.where}" for n, gap in enumerate(lacking, 1)]
    return "\n".join(lines)


def _against_filing(company: Company) -> list[str]:
    try:
        (result,) = calculate_all([company], None)
    except CompanyError as error:
        return [f"It cannot be calculated as it stands: {error}"]
    lines = [
        f"{label}: {result.shown(cell)} from the statement alone, {figure(filed)} as filed."
        for label, cell in (("ACL", "acl"), ("Total adjusted capital", "tac"))
        if (filed := company.amounts.get(f"filed_{cell}")) is not None
    ]
    notices = (n for n in result.notices if is_prominent(n) and n not in company.notices)
    return ["", *lines, *(f"\n{notice.message}" for notice in notices)]
