"""Open the workbench in your browser.

There you read a company, compare, plan and write proposals. It runs on this machine and answers
no other. With --workspace your work is saved there, and otherwise it is held in memory until you
stop it with Ctrl-C. The address holds this run's token, which programs also need for the HTTP API.

Examples:
  rbcrules serve --workspace team
  rbcrules serve --port 8765 --no-browser
"""

import gc
import os
import threading
import webbrowser
from contextlib import suppress
from typing import TYPE_CHECKING

import click

from rbcrules.catalog import workspace
from rbcrules.commands.shared.definition import Command
from rbcrules.commands.shared.options import Option, flag
from rbcrules.commands.shared.request import Request

if TYPE_CHECKING:
    from rbcrules.workbench.server import Server

_NUMBER = {"type": "integer", "minimum": 0, "maximum": 65535}
PORT = Option(
    "port", "--port", _NUMBER, "The port to listen on. Default: any that is free.", "N", 0
)
BROWSER = flag("--no-browser", "Only print the address.")


def listen(ask: Request) -> "Server":
    from rbcrules.workbench.server import Server

    # Each request has a thread of its own, which finds the workspace here.
    if folder := workspace.in_use():
        os.environ[workspace.SETTING] = str(folder.root)
    return Server(ask[PORT])


def serve(server: "Server", ask: Request) -> None:
    # Other commands hardly collect garbage, as they soon end. Here it would pile up.
    gc.set_threshold(10_000, 5, 2)
    with suppress(KeyboardInterrupt):
        click.echo(f"The workbench is at {server.address}")
        ask.tell("Leave this window open while you work. Ctrl-C stops it.")
        if ask[BROWSER]:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        server.run()


COMMAND = Command(__doc__, (PORT, BROWSER), listen, method="", save=serve)
