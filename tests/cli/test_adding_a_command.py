"""One module gives a command line, a route and a description, and only it is imported."""

import json
import re
import shutil
import subprocess
import sys

from tests.support.commands import INSURER, ROOT

OVER_HTTP = """
from rbcrules.workbench.app import create_app
client = create_app(80, "t").test_client()
headers = {"Host": "127.0.0.1", "Authorization": "Bearer t"}
assert "/api/pages" in client.get("/api/openapi.json", headers=headers).json["paths"]
print(client.post("/api/pages", json={"rules": 2025}, headers=headers).text)
"""


def python(*arguments, folder=ROOT):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)


def test_the_manuals_module_is_a_whole_command(tmp_path):
    for name in ("rbcrules", "renderers", "proposals"):
        shutil.copytree(ROOT / name, tmp_path / name)
    manual = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    module = re.search(r"^```py\n(.*?)^```", manual, re.S | re.M)[1]
    (tmp_path / "rbcrules" / "commands" / "pages.py").write_text(module, encoding="utf-8")

    def printed(*arguments):
        return python(*arguments, folder=tmp_path).stdout

    assert "pages      List the pages of a ruleset." in printed("-m", "rbcrules", "--help")
    assert "LR031" in printed("-m", "rbcrules", "pages", "--rules", "2025")
    answer = json.loads(printed("-c", OVER_HTTP))
    assert answer["schema"] == 1 and "LR031" in answer["pages"]


def test_only_the_command_that_is_run_is_imported():
    script = (
        "import atexit, sys; from rbcrules.cli import main\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main()"
    )

    def imported(*arguments):
        modules = python("-c", script, *arguments).stderr
        return set(re.findall(r"rbcrules\.commands\.(\w+)", modules))

    assert imported("calc", INSURER) == {"calc", "shared"}
    assert imported("--help") == set()
