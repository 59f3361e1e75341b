"""Write a static site of the rules and proposals.

It has the proposals, rulebooks, redlines and line histories, with a search, and opens from disk
with no network.

Example:
  rbcrules site -o rbc-site
"""

from collections.abc import Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.formats import Makers
from rbcrules.commands.shared.options import AS_OF, FOLDER
from rbcrules.commands.shared.request import Request
from rbcrules.commands.shared.wording import OFFICIAL, official_of
from rbcrules.documents.site import site
from rbcrules.documents.site.parts import HOME
from renderers.site import render
from renderers.site.folder import write_site


def run(ask: Request) -> Mapping[str, bytes]:
    return render(site(ask.day, official_of(ask)))


def outputs(files: Mapping[str, bytes], _: Request) -> Makers:
    packed = BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for path, data in files.items():
            archive.writestr(path, data)
    return {"zip": packed.getvalue}


def save(files: Mapping[str, bytes], ask: Request) -> None:
    write_site(ask[FOLDER], files)
    ask.tell(f"Wrote the site. Open {ask[FOLDER] / HOME}")


_FOLDER = FOLDER.but(help="A new or empty folder, or one with an earlier site.", required=True)
COMMAND = Command(
    __doc__, (_FOLDER, OFFICIAL, AS_OF), run, outputs, ("zip",), method="GET", save=save
)
