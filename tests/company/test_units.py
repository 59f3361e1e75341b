import pytest
import xlsxwriter

from rbcrules.errors import CompanyError
from rbcrules.inputs.company.reading import read_file
from rbcrules.inputs.company.scales import scale_stated
from tests.support.company_files import VOCABULARY, read, refused

STATED = {
    "thousands": "Thousands|x $1000|'000|’000|000s|000's|$000|US$000|USD '000|(x 1,000)|× 1000|$K|"
    "in K|kUSD|USD k|In 1000s|($1,000s)|Dollars in Thousands, except per share|Units: 1000|"
    "RBC (thousands)|thousand USD|Amounts in thousands Alder Life|in units of $1,000|"
    "Figures are thousands of U.S. dollars|$ 000 omitted|RBC_in_thousands|"
    "Rounded to the nearest thousand|1 = $1,000|All amounts have been divided by 1,000",
    "millions": "Millions|in MM|USDm|$MM|$M|USD mn|MUSD|($ mil)|US$ million|(000,000)|$'m|MM$",
    "billions": "$bn|in billions|$B",
    "": "Alder Life (Thousand Oaks CA)|Based in Thousand Oaks|401(k) business|Form 10-K|MM Life|"
    "Dates in MM/DD/YYYY|Over $1,000|Sold $5 million of bonds|Thousands of policyholders|"
    "Million Dollar Round Table|Whole dollars, not thousands|Schedule (B)|Rate per $1,000|"
    "Some lines are in thousands|Line (1) x 1000|Registered in K County|$10,000 face|$250K limit|"
    "In dollars, except lines that are in thousands|10 000|Millions Life|Suite 1000|"
    "Line (2) divided by 1,000|Line 1 = 1000",
}


@pytest.mark.parametrize("scale", STATED)
def test_words_that_state_a_scale_and_words_that_only_look_so(scale):
    texts = STATED[scale].split("|")
    assert {text: scale_stated(text) for text in texts} == dict.fromkeys(texts, scale)


IN_THOUSANDS = {
    "unit-column.csv": "name,value,unit\nc0,1,thousands\nissuers,5,count\n",
    "unit-letter.csv": "name,value,unit\nc0,1,K\n",
    "remark.csv": "name,value,notes\nc0,1,in $000s\n",
    "unheaded.csv": "c0,1,thousands\n",
    "row.csv": "name,value\nyear,2024\nissuers,5\nc2,\nunits,1000\nc0,1\ntac,\nc1o,\nc3a,\n",
    "under-heading.csv": "name,value\n,$000\nc0,1\n",
    "section.csv": "name,value\nc2,\nAsset risk ($000),\nc0,1\n",
    "far-heading.csv": "company,c0,c2,(in thousands)\nA,1,\n",
    "far-list-heading.csv": "name,value,,$ thousands\nc0,1\n",
    "wide-column.csv": "company,c0,units\nA,1,thousands\n",
    "wide-note.csv": "company,c0,notes\nA,1,in thousands\n",
    "wide-corner.csv": "$000,c0,c2\nA,1,\n",
    "wide-heading.csv": "company,c0 ($000),issuers\nA,1,5\n",
    "wide-foot.csv": "company,c0\nA,1\n(In thousands)\n",
    "year-heading.csv": "name,2023 ($000),2024 ($000)\nc0,1,2\n",
    "only-heading.csv": "name,$000\nc0,1\n",
    "label.csv": "Scale,1000\nname,value\nc0,1\n",
    "key.toml": 'units = "thousands"\nc0 = 1\n',
    "beside.toml": 'company = "A"\nc0 = 1 # in thousands\n',
    "above.toml": 'company = "A"\n\n# In thousands\nc0 = 1\n',
    "foot.toml": "c0 = 1\n\n# In thousands\n",
    "note.json": '{"notes": "All in thousands", "c0": 1}',
    "list.json": '{"units": "thousands", "companies": [{"c0": 1}]}',
    "tab.xlsx": {"RBC 000s": [["c0", 1]]},
}


@pytest.mark.parametrize("name", IN_THOUSANDS)
def test_units_stated_anywhere(tmp_path, name):
    content = IN_THOUSANDS[name]
    (message,) = refused(tmp_path, content, name)
    assert "Give --units thousands" in message
    assert read(tmp_path, content, name, units="thousands")[0]["c0"] == 1000


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("line.csv", "name,value,unit\nc0,1,dollars\nordinary_in_force_thousands,2,thousands\n"),
        ("blank.csv", "name,value,unit\nc0,1\nordinary_in_force_thousands,,thousands\n"),
        ("beside.toml", "c0 = 1\nordinary_in_force_thousands = 2 # in thousands\n"),
        ("above.toml", "c0 = 1\n# In thousands\nordinary_in_force_thousands = 2\n"),
    ],
)
def test_a_line_that_the_blank_has_in_thousands_says_nothing_of_the_rest(tmp_path, name, content):
    assert read(tmp_path, content, name)[0]["c0"] == 1


@pytest.mark.parametrize(
    "content",
    [
        "name,value,unit\nc0,1,thousands\nc2,5,dollars\n",
        "company,c0,c2\n,$000,$MM\nA,1,2\n",
        {"Assets": [["In thousands"], ["c0", 1]], "Risks": [["In dollars"], ["c2", 1]]},
    ],
)
def test_mixed_units_are_refused_with_no_advice_to_scale(tmp_path, content):
    for units in (None, "thousands"):
        (message,) = refused(tmp_path, content, units=units)
        assert "The units differ" in message and "Give --units" not in message


def test_a_unit_stated_for_some_amounts_names_one_that_has_none(tmp_path):
    (message,) = refused(tmp_path, "company,c0 ($000),c2\nA,1,2\n")
    assert "Nothing says so of c2" in message


def test_a_title_in_dollars_and_a_unit_that_is_none(tmp_path):
    assert "in dollars" in refused(tmp_path, "In whole dollars\nc0,1\n", units="millions")[0]
    assert '"EUR" is not a unit' in refused(tmp_path, 'units = "EUR"\nc0 = 1', "a.toml")[0]


def test_a_lone_m_may_be_either(tmp_path):
    assert "if M stands for a thousand" in refused(tmp_path, "$M\nc0,1\n")[0]
    assert read(tmp_path, "$M\nc0,1\n", units="thousands") == [{"c0": 1000}]
    assert refused(tmp_path, "$MM\nc0,1\n", units="thousands")


def workbook(folder, formats, title="", dress=None):
    with xlsxwriter.Workbook(folder / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, title)
        for row, (name, code) in enumerate(zip(("c0", "c2"), formats, strict=False), 1):
            sheet.write(row, 0, name)
            sheet.write(row, 1, 5000, book.add_format({"num_format": code}))
        if dress:
            dress(sheet)
    return folder / "a.xlsx"


@pytest.mark.parametrize(
    ("formats", "title", "units", "c0"),
    [
        (["#,##0,_);(#,##0,)"], "$000", None, 5000),
        (['0.0,,"M"'], "", None, 5000),
        (["#,##0,"], "in millions", "thousands", 5_000_000),
        (['#,##0"K"'], "", "thousands", 5_000_000),
        (["#,##0.00"], "$000", "thousands", 5_000_000),
    ],
)
def test_a_number_format_counts_towards_the_unit(tmp_path, formats, title, units, c0):
    path = workbook(tmp_path, formats, title)
    assert read_file(path, VOCABULARY, units=units)[0]["c0"] == c0
    with pytest.raises(CompanyError, match="--units"):
        read_file(path, VOCABULARY, units=None if units else "thousands")


def test_a_title_over_cells_of_which_only_some_are_shown_in_thousands(tmp_path):
    with pytest.raises(CompanyError, match="The units differ"):
        read_file(workbook(tmp_path, ["#,##0,", "#,##0"], "$000"), VOCABULARY, units="thousands")


@pytest.mark.parametrize(
    ("place", "dress"),
    [
        ("page header", lambda sheet: sheet.set_header("&C&12$ in thousands")),
        ("comment on cell B2", lambda sheet: sheet.write_comment("B2", "In thousands")),
        ("text box 1", lambda sheet: sheet.insert_textbox("D2", "In thousands")),
    ],
)
def test_units_stated_outside_the_cells(tmp_path, place, dress):
    with pytest.raises(CompanyError, match=f"{place}: .* Give --units thousands"):
        read_file(workbook(tmp_path, ["0"], dress=dress), VOCABULARY)


def test_the_limit_holds_after_scaling(tmp_path):
    assert read(tmp_path, "c0,999999999\n", units="millions") == [{"c0": 999_999_999e6}]
    assert "15 digits" in refused(tmp_path, "c0,1000000000\n", units="millions")[0]
