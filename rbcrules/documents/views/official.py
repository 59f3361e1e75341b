"""What `rbcrules import` reports of official wording."""

from collections import Counter

from rbcrules.common.display import counted, listed
from rbcrules.common.envelope import Json, envelope
from rbcrules.documents.official.record import Official


def official_summary(official: Official) -> str:
    links = [link for *_, link in official.links]
    states = Counter("follow" if k.follows else "unsure" if k.kind else "" for k in links)
    passages = sum(map(len, official.pages.values()))
    lines = [
        f"Read {counted(passages, 'passage')} of {listed(list(official.pages))}, as of the "
        f"{official.rules.spec} rules.",
        f"Numbers: {states['follow']} follow the rules, {states['unsure']} are unsure and "
        f"{states['']} are not linked. Check the links in the file, and confirm or correct them.",
    ]
    if official.left_out:
        lines.append(f"Left out: {'; '.join(official.left_out)}.")
    return "\n".join(lines)


def official_data(official: Official) -> Json:
    links = (
        {"number": number, "on_page": page, "text": text.words, **link._asdict()}
        for number, (page, text, link) in enumerate(official.links, 1)
    )
    return envelope(
        rules=official.rules.to_json(),
        pages=list(official.pages),
        links=list(links),
        left_out=list(official.left_out),
        text=official.text,
    )
