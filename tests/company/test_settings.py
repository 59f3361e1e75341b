"""A file's own say in how its totals are held against its detail."""

import json

import pytest

import rbcrules
from rbcrules.errors import CompanyError
from renderers.company_files import COMPANY_FORMATS, company_bytes

# At 1.523%, these bonds need 30,460.
UNTIED = {"year": 2025, "bonds_long_2b": 2e6, "bonds_long_2b_rbc": 15_230}


def saved(tmp_path, company, format="json", **options):
    (first := tmp_path / "first.json").write_text(json.dumps(company))
    (read,) = rbcrules.read_companies(first, **options)
    (file := tmp_path / f"saved.{format}").write_bytes(company_bytes(read, format))
    return rbcrules.read_companies(file)[0]


@pytest.mark.parametrize("format", COMPANY_FORMATS)
def test_a_company_keeps_its_choice_in_every_format_and_a_caller_overrules_it(tmp_path, format):
    company = saved(tmp_path, {**UNTIED, "prefer": "Totals"}, format)
    assert rbcrules.calculate(company)["bonds_long_2b_rbc"] == 15_230
    assert rbcrules.calculate(company, prefer="detail")["bonds_long_2b_rbc"] == 30_460


def test_each_of_many_companies_has_its_own_choice():
    choices = ["detail", "totals"] * 9
    results = rbcrules.calculate([{**UNTIED, "prefer": choice} for choice in choices])
    assert [result["bonds_long_2b_rbc"] for result in results] == [30_460, 15_230] * 9


@pytest.mark.parametrize("format", COMPANY_FORMATS)
def test_amounts_that_were_rounded_to_thousands_still_tie_once_saved(tmp_path, format):
    in_thousands = {"year": 2025, "bonds_long_2b": 2000, "bonds_long_2b_rbc": 30}
    company = saved(tmp_path, in_thousands, format, units="thousands")
    assert company["bonds_long_2b"] == 2e6 and rbcrules.calculate(company).acl


@pytest.mark.parametrize("setting", [{"prefer": "both"}, {"rounded_to": 7}], ids=str)
def test_another_value_is_refused(setting):
    with pytest.raises(CompanyError, match=next(iter(setting))):
        rbcrules.calculate({**UNTIED, **setting})
