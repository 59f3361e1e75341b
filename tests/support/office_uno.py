"""Works LibreOffice for office.py. Run by a Python that has `uno`.

Usage: office_uno.py PIPE review|edit|recalculate, with a JSON list of [path, options] as input.
Prints a JSON list of the results.
"""

import json
import os
import sys
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        with suppress(NoConnectException):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        time.sleep(0.1)
    raise SystemExit("LibreOffice did not start")


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def load(desktop, path):
    document = desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, properties(Hidden=True))
    if document is None:
        raise SystemExit(f"LibreOffice cannot open {path}")
    return document


def review(services, desktop, path, _options):
    """Saves each outcome as flat XML, which is far quicker to read than cell by cell."""
    for outcome in ("Accept", "Reject"):
        document = load(desktop, path)
        if outcome == "Accept":
            authors = sorted({change.RedlineAuthor for change in document.Redlines})
            kind = "com.sun.star.text.textfield.Annotation"
            comments = sum(field.supportsService(kind) for field in document.TextFields)
        services.createInstance("com.sun.star.frame.DispatchHelper").executeDispatch(
            document.CurrentController.Frame, f".uno:{outcome}AllTrackedChanges", "", 0, ()
        )
        flat = properties(FilterName="OpenDocument Text Flat XML")
        document.storeToURL(path.with_suffix(f".{outcome.lower()}.fodt").as_uri(), flat)
        document.close(True)
    return authors, comments


def edit(services, desktop, path, options):
    """Takes each of the `steps` at the last place that has its words, and saves to `target`."""
    document = load(desktop, path)
    view = document.CurrentController

    def command(name):
        helper = services.createInstance("com.sun.star.frame.DispatchHelper")
        helper.executeDispatch(view.Frame, f".uno:{name}", "", 0, ())

    document.RecordChanges = options["tracked"]
    for action, words, typed in options["steps"]:
        if action == "command":
            command(words)
            continue
        search = document.createSearchDescriptor()
        search.SearchString, search.SearchCaseSensitive = words, True
        found = document.findFirst(search)
        while later := document.findNext(found.End, search):
            found = later
        text = found.Text
        cursor = text.createTextCursorByRange(found)
        if action == "type":
            cursor.String = typed
        elif action == "split":
            text.insertControlCharacter(cursor.Start, 0, False)
        elif action == "comment":
            note = document.createInstance("com.sun.star.text.textfield.Annotation")
            note.Author, note.Content = "A. Lawyer", typed
            text.insertTextContent(cursor.End, note, False)
        elif action == "row":
            view.select(found)
            command(typed)
        else:
            cursor.gotoEndOfParagraph(False)
            if action == "add":
                text.insertControlCharacter(cursor, 0, False)
                text.insertString(cursor, typed, False)
                continue
            if action == "cut":
                cursor.gotoStartOfParagraph(False)
                cursor.gotoEndOfParagraph(True)
            cursor.goRight(1, True)  # Its mark goes, so that it joins the next.
            cursor.String = typed
    document.storeToURL(Path(options["target"]).as_uri(), properties(FilterName="MS Word 2007 XML"))
    document.close(True)


def recalculate(_services, desktop, path, rounds):
    """Each round of changes is made to the workbook as it was opened."""
    book, results = load(desktop, path), []
    sheets = {sheet.Name: sheet for sheet in book.Sheets}
    for changes in rounds:
        before = []
        for sheet, cells in changes.items():
            for address, value in cells.items():
                cell = sheets[sheet].getCellRangeByName(address)
                before.append((cell, cell.Formula))
                if value is None or isinstance(value, str):
                    cell.setString(value or "")
                else:
                    cell.setValue(float(value))
        book.calculateAll()
        results.append({name: values_of(sheet) for name, sheet in sheets.items()})
        for cell, formula in before:
            cell.setFormula(formula)
    book.close(True)
    return results


def values_of(sheet):
    used = sheet.createCursor()
    used.gotoStartOfUsedArea(False)
    used.gotoEndOfUsedArea(True)
    corner = used.getRangeAddress()
    left, top = corner.StartColumn, corner.StartRow + 1  # each read of a UNO field is slow
    return {
        f"{letters(left + x)}{top + y}": (
            used.getCellByPosition(x, y).String if value is None else value
        )
        for y, row in enumerate(used.getDataArray())
        for x, value in enumerate(row)
        if value != ""
    }


@cache
def letters(column):
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def main(pipe, task):
    work = {"review": review, "edit": edit, "recalculate": recalculate}[task]
    jobs = json.load(sys.stdin)
    services = connect(pipe).ServiceManager
    desktop = services.createInstance("com.sun.star.frame.Desktop")
    try:
        print(json.dumps([work(services, desktop, Path(path), options) for path, options in jobs]))
    finally:
        with suppress(DisposedException):
            desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
    # A normal exit frees UNO's tables while its writer thread may still use them, and can crash.
    sys.stdout.flush()
    os._exit(0)
