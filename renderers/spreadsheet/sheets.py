"""Draws laid-out sheets as an XLSX workbook."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from io import BytesIO
from typing import Any

from rbcrules.common.regex import regex
from rbcrules.documents.excel.sheets import LISTS_SHEET, Box, Place, Sheet
from renderers.spreadsheet import HEADER, NUMBER_FORMATS, new_workbook, with_mark, write_text

_RULED = {"bottom": 1, "bottom_color": "#E3E7EC"}
_BOXED = {"border": 1, "border_color": "#C5CBD3", "font_color": "#0000FF"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#1F3A5F"},
    "remark": {"font_color": "#555F6B"},
    "header": {**HEADER, "valign": "bottom", "left": 1, "left_color": "#FFFFFF"},
    "section": {"bold": True, "bg_color": "#DDE5EF", "font_color": "#1F3A5F"},
    "text": _RULED,
    "faint": {**_RULED, "font_color": "#555F6B", "font_size": 9, "align": "left", "indent": 1},
    "alarm": {"bold": True, "font_color": "#B00020"},
    "input": {**_BOXED, "bg_color": "#FFF8D6", "locked": False},
    "optional": {**_BOXED, "bg_color": "#F0F1F3", "locked": False},
    "entered": {**_RULED, "font_color": "#17632F", "bg_color": "#EAF5EC"},
    "figure": _RULED,
    "headline": {**_RULED, "bold": True},
}
_NUMBER_FORMATS = {
    **NUMBER_FORMATS,
    "flag": '"Yes"_);"Yes"_);"No"_)',
    "change": "+#,##0_);-#,##0_);0_)",
    "ratio change": "+0.0%_);-0.0%_);0.0%_)",
    "points": '+0.0" pts"_);-0.0" pts"_);0.0" pts"_)',
    "factor": "0.00000#_)",
    "level": "General;General;General;@",
    "number": "General",
}
_TYPED = ("input", "optional")
_WORKED = ("entered", "figure", "headline")
_WITHHELD = {"num_format": '"n/a";"n/a";"n/a";"n/a"', "font_color": "#B00020"}
_TABS = ("#1F3A5F", "#D9822B", "#2E8B57", "#8E44AD", "#B00020", "#17A2B8")
_NOT_IN_XML = regex(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]")
_LARGEST = 1e15
_LONGEST_LIST, _LONGEST_HINT = 255, 255
_LINE_HEIGHT, _TALLEST_ROW = 12.75, 409
_ROWS_ON_A_PAGE = 45
_TEXT_SIZES = {"title": 1.5, "faint": 0.9, "header": 1.05}


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """The same sheets always give the same bytes."""
    file = BytesIO()
    with new_workbook(file) as book:

        @cache
        def format_of(style: str, unit: str, mark: str, is_link: bool) -> Any:
            look = {"font_size": 10, "text_wrap": True, "valign": "top", **_STYLES[style]}
            if unit == "text":
                look["num_format"] = "@"
            elif unit:
                look |= {"num_format": with_mark(_NUMBER_FORMATS[unit], mark), "align": "right"}
            if is_link:
                look |= {"underline": 1, "font_color": "#0B57D0"}
            return book.add_format(look)

        withheld = book.add_format(_WITHHELD)
        long_lists: list[tuple[str, ...]] = []
        for sheet in sheets:
            page = book.add_worksheet(sheet.name, _worksheet_class())
            _set_up(page, sheet)
            for number, row in enumerate(sheet.rows):
                page.set_row(number, _height(row, sheet.widths))
                for column, box in enumerate(row):
                    look = format_of(box.style, box.unit, box.mark, bool(box.link))
                    if box.span > 1:
                        page.merge_range(number, column, number, column + box.span - 1, "", look)
                    _write(page, number, column, box, look)
            for rule, ranges in _rules(sheet, long_lists):
                page.data_validation(ranges.split()[0], {**rule, "multi_range": ranges})
            if sheet.alarm and (worked := _ranges(sheet, lambda box: box.style in _WORKED)):
                rule = {"type": "formula", "criteria": f'={sheet.alarm.local("$")}<>""'}
                rule |= {"format": withheld, "multi_range": worked}
                page.conditional_format(worked.split()[0], rule)
        if long_lists:
            page = book.add_worksheet(LISTS_SHEET)
            page.hide()
            for column, choices in enumerate(long_lists):
                for number, choice in enumerate(choices):
                    write_text(page, number, column, choice, None)
    return file.getvalue()


@cache
def _worksheet_class() -> Any:
    """XlsxWriter saves a result of empty text as a number, which Protected View shows as 0."""
    from xlsxwriter.worksheet import Worksheet

    class Page(Worksheet):  # type: ignore[misc]
        def _xml_formula_element(self, formula: str, result: Any, attributes: Any = ()) -> None:
            as_text = [("t", "str")] if result == "" and "t" not in dict(attributes) else []
            result = _escaped(result) if isinstance(result, str) else result
            super()._xml_formula_element(_escaped(formula), result, [*attributes, *as_text])

    return Page


def _escaped(text: str) -> str:
    """What XML cannot hold, as Excel spells it. XlsxWriter does this only for a cell of text."""
    return _NOT_IN_XML.sub(lambda char: f"_x{ord(char[0]):04X}_", text)


def _set_up(page: Any, sheet: Sheet) -> None:
    for column, width in enumerate(sheet.widths):
        folded = {"level": 1, "hidden": True} if column in sheet.folded else {}
        page.set_column(column, column, width, None, folded)
    if sheet.frozen:
        page.freeze_panes(sheet.frozen, 0)
    if sheet.frozen and len(sheet.rows) > _ROWS_ON_A_PAGE:
        page.repeat_rows(sheet.frozen - 1)
    if sheet.group is not None:
        page.set_tab_color(_TABS[sheet.group % len(_TABS)])
    page.hide_gridlines(2)
    page.set_landscape()
    page.set_margins(0.5, 0.5, 0.6, 0.7)
    page.fit_to_pages(1, 0)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _write(page: Any, row: int, column: int, box: Box, look: Any) -> None:
    if box.formula:
        page.write_formula(row, column, box.formula, look, "" if box.value is None else box.value)
    elif box.link:
        page.write_url(row, column, f"internal:'{box.link}'!A1", look, box.value)
    elif box.value is None or box.value == "":
        page.write_blank(row, column, None, look)
    elif isinstance(box.value, str):
        write_text(page, row, column, box.value, look)
    else:
        page.write_number(row, column, box.value, look)


def _height(row: Sequence[Box], widths: Sequence[float]) -> float:
    """Not every program fits a row to its wrapped text, and none does in merged cells."""
    lines = 1.0
    for column, box in enumerate(row):
        if isinstance(box.value, str) and box.value:
            size = _TEXT_SIZES.get(box.style, 1)
            room = int(sum(widths[column : column + box.span]) * 1.18 / size) - 1
            lines = max(lines, _lines(box.value, room) * size)
    return min(lines * _LINE_HEIGHT + 3, _TALLEST_ROW)


@lru_cache(maxsize=4096)
def _lines(text: str, room: int) -> int:
    return sum(len(textwrap.wrap(part, room)) if part[room:] else 1 for part in text.split("\n"))


def _rules(sheet: Sheet, long_lists: list[tuple[str, ...]]) -> Iterable[tuple[dict[str, Any], str]]:
    """What may be typed where. Choices too long for a rule are added to `long_lists`."""

    def kind_of(box: Box) -> Box | None:
        if box.style in _TYPED:
            return Box(unit=box.unit, choices=box.choices, limits=box.limits, hint=box.hint)
        return None

    for kind in dict.fromkeys(kind_of(box) for row in sheet.rows for box in row):
        if kind and (rule := _rule(kind, long_lists)):
            yield rule, _ranges(sheet, lambda box, kind=kind: kind_of(box) == kind)
    if worked := _ranges(sheet, lambda box: box.style in _WORKED and bool(box.formula)):
        warning = "This cell is a formula. To move every ruleset, type in a yellow cell instead."
        rule = {"validate": "custom", "value": "=FALSE", "error_type": "warning"}
        yield {**rule, "error_message": warning}, worked


def _rule(box: Box, long_lists: list[tuple[str, ...]]) -> dict[str, Any]:
    hint = {"input_message": _escaped(box.hint)[:_LONGEST_HINT]} if box.hint else {}
    if box.choices and len(",".join(box.choices)) <= _LONGEST_LIST:
        return {"validate": "list", "source": list(map(_escaped, box.choices)), **hint}
    if box.choices:
        if box.choices not in long_lists:
            long_lists.append(box.choices)
        top = Place(LISTS_SHEET, 0, long_lists.index(box.choices))
        source = top.through(top._replace(row=len(box.choices) - 1), "$")
        return {"validate": "list", "source": f"={source}", **hint}
    if box.unit == "text":
        return hint and {"validate": "any", **hint}
    least, most = box.limits
    limits = {
        "minimum": -_LARGEST if least is None else least,
        "maximum": _LARGEST if most is None else most,
    }
    within = "".join(
        f", at {word} {limit:g}"
        for word, limit in (("least", least), ("most", most))
        if limit is not None
    )
    message = {"error_message": f"Enter a number{within}."}
    return {"validate": "decimal", "criteria": "between", **limits, **message, **hint}


def _ranges(sheet: Sheet, is_wanted: Callable[..., bool]) -> str:
    """The wanted cells as stretches of columns, such as `D5:D9 F5`."""
    stretches: list[list[Place]] = []
    wanted = (
        (column, number)
        for number, row in enumerate(sheet.rows)
        for column, box in enumerate(row)
        if is_wanted(box)
    )
    for column, number in sorted(wanted):
        place = Place("", number, column)
        if stretches and stretches[-1][1] == place._replace(row=number - 1):
            stretches[-1][1] = place
        else:
            stretches.append([place, place])
    return " ".join(":".join(dict.fromkeys(end.local() for end in ends)) for ends in stretches)
