"""Whatever is done to a proposal file, it gives a result or one of our own errors."""

import contextlib
import re
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import rbcrules
from rbcrules.rules.model.printed import printed_page
from rbcrules.rules.model.schema import KEYS
from tests.support.commands import INSURER, ROOT

SEEDS = [
    (ROOT / name).read_text(encoding="utf-8").replace('id = "2025-', 'id = "my-', 1).split("\n")
    for name in (
        "examples/my-longevity.toml",
        "proposals/2025-13-L.toml",
        "proposals/2025-10-L.toml",
    )
]
PAIRS = [line.split(" = ", 1) for seed in SEEDS for line in seed if re.match(r"[\w.]+ = ", line)]
KEY_NAMES = sorted({key for key, _ in PAIRS} | {key for keys in KEYS.values() for key in keys})
ODD_VALUES = [
    *('""', "0", "-1", "1e400", "nan", "true", "[]", "[[]]", "{}", "[{}]", "2025-01-01", '"$x"'),
    *('"1 / 0"', '"acl"', '"{cell:acl}"', '"{formula:x}"', '"\\u0000"', '"LR031"', "{ a = 1 }"),
    *(f'"{kind}"' for kind in KEYS),
]
VALUES = st.sampled_from(ODD_VALUES) | st.sampled_from(
    sorted({value for _, value in PAIRS} - {'"""', "["})
)


@st.composite
def mutants(draw):
    lines = list(draw(st.sampled_from(SEEDS)))
    for _ in range(draw(st.integers(1, 2))):
        at = draw(st.sampled_from([n for n, line in enumerate(lines) if " = " in line]))
        end = lines.index("", at)
        match draw(st.sampled_from(["drop", "value", "insert", "drop table"])):
            case "drop":
                del lines[at]
            case "value":
                lines[at] = f"{lines[at].split(' = ')[0]} = {draw(VALUES)}"
            case "insert":
                lines.insert(at, f"{draw(st.sampled_from(KEY_NAMES))} = {draw(VALUES)}")
            case _:
                start = max(n for n in range(at + 1) if n == 0 or not lines[n])
                del lines[start:end]
    return "\n".join(lines).encode()


def use(content):
    Path("mutant.toml").write_bytes(content)
    with contextlib.suppress(rbcrules.RbcError):
        diff = rbcrules.diff("mutant.toml")
        assert diff.to_json()["schema"] == 1
        for page in set(diff.pages) & set(diff.new.pages):
            assert printed_page(diff.new, page).id == page
        (company,) = rbcrules.read_companies(INSURER, rules=diff.new)
        assert abs(rbcrules.calculate(company, diff.new).to_json()["values"]["acl"]) < float("inf")


@settings(derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck))
@given(mutants() | st.binary(max_size=40))
def test_any_file(content):
    use(content)
