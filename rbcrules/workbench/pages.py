"""The routes that the workbench's own page uses: its screens, actions, uploads and downloads."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from attrs import evolve
from flask import Blueprint, Response, jsonify, request

from rbcrules.catalog import workspace
from rbcrules.workbench import saving
from rbcrules.workbench.answers import output
from rbcrules.workbench.bodies import MOST_BYTES, TOO_LARGE, json_body, validated
from rbcrules.workbench.choices import one_of, own_files
from rbcrules.workbench.downloads import download
from rbcrules.workbench.plain import PlainWords
from rbcrules.workbench.screens import company, compare, line, plan, proposals, write
from rbcrules.workbench.screens.parts import Action, Upload
from rbcrules.workbench.tabs import Tab, Tabs
from rbcrules.workbench.templating import address, render
from rbcrules.workbench.work import Work
from renderers.templating import TEMPLATES

_STATIC = Path(__file__).with_name("static")
_FILES = {
    "workbench.js": ("text/javascript", [_STATIC / "workbench.js"]),
    "morph.js": ("text/javascript", [_STATIC / "morph.js"]),
    "icon.svg": ("image/svg+xml", [_STATIC / "icon.svg"]),
    "workbench.css": (
        "text/css",
        [TEMPLATES / "document.css", TEMPLATES / "site.css", *sorted(_STATIC.glob("*.css"))],
    ),
}
SCREENS: dict[str, Callable[[Work, Mapping[str, str]], dict[str, Any]]] = {
    "company": company.screen,
    "compare": compare.screen,
    "impact": compare.impact,
    "companies": compare.companies,
    "bridge": compare.bridge,
    "line": line.screen,
    "plan": plan.screen,
    "proposals": proposals.screen,
    "write": write.screen,
}
ACTIONS: dict[str, Action] = company.ACTIONS | compare.ACTIONS | plan.ACTIONS | write.ACTIONS
UPLOADS: dict[str, Upload] = company.UPLOADS | write.UPLOADS
_CONTROL = {
    "type": "object",
    "properties": {"name": {"type": "string"}, "value": {"type": "string"}},
    "required": ["name", "value"],
    "additionalProperties": False,
}


def page_routes() -> Blueprint:
    routes, tabs = Blueprint("pages", __name__), Tabs()

    def this_tab() -> Tab:
        return tabs[request.headers.get("X-Tab", "")]

    @contextmanager
    def changing() -> Iterator[Tab]:
        with (tab := this_tab()).lock, own_files(tab.work):
            try:
                yield tab
                tab.saver.save(tab.work)
            finally:
                tab.progress = None

    @routes.get("/")
    def home() -> str:
        return render("page", most_bytes=MOST_BYTES, too_large=TOO_LARGE)

    @routes.get("/static/<name>")
    def static(name: str) -> Response:
        media_type, paths = one_of(name, _FILES)
        return Response(b"".join(path.read_bytes() for path in paths), mimetype=media_type)

    @routes.post("/tab")
    def open_tab() -> Response:
        return jsonify(tab=tabs.open(request.headers.get("X-Tab", ""), copy="copy" in request.args))

    @routes.get("/tab")
    def progress() -> Response:
        return jsonify(progress=this_tab().progress)

    @routes.get("/screens/<name>")
    def screen(name: str) -> str:
        with (tab := this_tab()).lock:  # a reload waits for the change that it cut short
            if not tab.saver.files:  # saving may have been started in another tab
                tab.saver.save(tab.work)
            work, keeping = tab.work, _keeping(tab)
        with own_files(work):
            context = one_of(name, SCREENS)(work, request.args)
            return render(name, work=work, keeping=keeping, plain=PlainWords(work), **context)

    @routes.post("/actions/<name>")
    def action(name: str) -> Response:
        sent, go = validated(json_body(), _CONTROL), ""
        with changing() as tab:
            if name in _TAB_ACTIONS:
                go = _TAB_ACTIONS[name](tab, sent["value"]) or ""
            else:
                work = one_of(name, ACTIONS)(tab.work, sent["name"], sent["value"])
                tab.change(work, (name, sent["name"]), goes_on="more" in request.args)
        return jsonify(go=go)

    @routes.post("/uploads/<kind>")
    def upload(kind: str) -> Response:
        name, data = _plain_name(request.args.get("file", "")), request.get_data(cache=False)
        with changing() as tab:

            def note(done: int, total: int) -> None:
                tab.progress = done, total

            reader = one_of(kind, UPLOADS)
            work, go = reader(tab.work, request.args.get("name", ""), name, data, note)
            # Files that are dropped together are all in the units that were chosen.
            tab.change(evolve(work, units=tab.work.units) if "more" in request.args else work)
            tab.saver.downloaded |= {t for t in work.files.values() if t.encode() == data}
        return jsonify(go=go)

    @routes.get("/downloads/<name>")
    def document(name: str) -> Response:
        work = (tab := this_tab()).work
        with own_files(work):
            makers, title = download(name, work, request.args)
            answer = output(makers, request.args.get("format", ""), title)
        if name == "file":
            tab.saver.downloaded.add(answer.get_data(as_text=True))
        elif name == "import" and work.filer:
            tab.saver.downloaded.add(work.filer.case)
        return answer

    return routes


def _open_saved(tab: Tab, name: str) -> str:
    work, proposal = tab.saver.opened(tab.work, name)
    tab.change(work)
    tab.saver.notes = [note for note in tab.saver.notes if note.file != name]
    return address("write", file=proposal) if proposal else address("company")


# These act on the tab, and not only on its work. One may give the screen to go to.
_TAB_ACTIONS: dict[str, Callable[[Tab, str], str | None]] = {
    "undo": lambda tab, _: tab.undo(),
    "redo": lambda tab, _: tab.redo(),
    "open-saved": _open_saved,
    "start-saving": lambda _, __: saving.start_saving(),
    "noted": lambda tab, _: tab.saver.notes.clear(),
}


def _keeping(tab: Tab) -> dict[str, Any]:
    """What every screen says of the steps that can be undone, and of where the work is kept."""
    drive = workspace.in_use()
    return {
        "undo": tab.past[-1].words if tab.past else "",
        "redo": tab.future[-1].words if tab.future else "",
        "folder": drive and drive.root,
        "usual_folder": saving.usual_folder(),
        "has_unsaved": tab.saver.has_unsaved(tab.work),
        "notes": [*tab.saver.notes],
        "faults": tab.saver.faults,
    }


def _plain_name(name: str) -> str:
    """A file's name, without what a spec would read as a folder or an operator."""
    return re.sub(r"[^\w .()&'-]", "-", name)[-100:].strip(" .") or "file"
