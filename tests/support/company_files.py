"""A small vocabulary, and files to read with it."""

import openpyxl
import pytest

from rbcrules.errors import CompanyError, Fault
from rbcrules.inputs.company.names import FieldType, Vocabulary
from rbcrules.inputs.company.reading import read_file

_DOLLARS = "c0 c1o c1cs c2 c3a c3b c3c c4a c4b tac c1o_pretax individual_nar bonds_1 bonds_10"
DESIGNATIONS = (
    *(f"1.{letter}" for letter in "ABCDEFG"),
    *(f"{number}.{letter}" for number in "2345" for letter in "ABC"),
    *("6", "exempt"),
)
_PRINTED = {
    "LR025:1:1": "individual_nar",
    "LR025:2:1": "ordinary_in_force_thousands",
    "LR025-A:5:2": "c2",
    "LR030:20:1": "c1o_pretax",
    "LR030:2.1:1": "bonds_1",
    "LR030:2.10:1": "bonds_10",
    "LR031:46b:1": "c2",
}


def _locate(address, year):
    if year is None:
        return None
    cell = _PRINTED.get(str(address._replace(column=address.column or "1")))
    if cell is None:
        raise CompanyError(Fault("", f"Nothing is printed at {address} in {year}", "Check it."))
    return cell


VOCABULARY = Vocabulary(
    {
        **dict.fromkeys(_DOLLARS.split(), "dollars"),
        "ordinary_in_force_thousands": "thousands",
        "issuers": "count",
        "size_factor": "factor",
        "fraternal": "flag",
        "action_level": "level",
    },
    {
        "treaties": {
            "treaty": FieldType("text"),
            "counterparty": FieldType("text"),
            "direction": FieldType("choice", ("ceded", "assumed")),
            "asset_class": FieldType("choice", ("mortgages", "real_estate")),
            "rbc": FieldType("amount"),
            "pledged": FieldType("flag"),
        },
        "captives": {
            "captive": FieldType("text", aliases=("name",)),
            "c0": FieldType("amount"),
            "tac": FieldType("amount"),
            "share": FieldType("number"),
        },
        "holdings": {
            "cusip": FieldType("cusip", aliases=("CUSIP Identification",)),
            "designation": FieldType(
                "designation", DESIGNATIONS, ("NAIC Designation", "NAIC Category", "NAIC")
            ),
            "value": FieldType(
                "amount",
                aliases=("Book/Adjusted Carrying Value", "BACV", "Carrying Value", "Book Value"),
            ),
            "issuer": FieldType("text"),
            "exempt": FieldType("flag"),
        },
    },
    _locate,
    large=frozenset({"holdings"}),
)


def write(folder, content, name="company.csv"):
    """Text or bytes as they are; a dict of sheets, each a list of rows, as a workbook."""
    path = folder / name
    if isinstance(content, dict):
        path = path.with_suffix(".xlsx")
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content.encode("utf-8") if isinstance(content, str) else content)
    return path


def read(folder, content, name="company.csv", **options):
    """Each company as a plain dict."""
    return [dict(each) for each in read_file(write(folder, content, name), VOCABULARY, **options)]


def refused(folder, content, name="company.csv", **options):
    """Each fault's message, without the folder."""
    with pytest.raises(CompanyError) as caught:
        read(folder, content, name, **options)
    return [str(fault).replace(str(folder), "").lstrip("/\\") for fault in caught.value.faults]
