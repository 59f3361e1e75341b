"""A bounded load on a workbench of our own, over loopback: `python benchmarks/workbench.py`."""

import json
import re
import statistics
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any, NamedTuple

from companies import EXAMPLE

STATEMENT = EXAMPLE.with_name("statement.pdf")
CLIENTS = 8
REQUESTS = 2_000
COMPANY = tomllib.loads(EXAMPLE.read_text(encoding="utf-8"))
PROPOSAL = """format = 1
id = "mine"
title = "Another factor"
base = "2025"

[[edit]]
change = "factor"
page = "LR002"
id = "bond_factor_2b"
old = "0.01523"
new = "0.0{millionths}"
"""


class Served(NamedTuple):
    port: int
    token: str
    pid: int

    def compare(self, alternative: str, **more: Any) -> tuple[float, Any]:
        """The seconds until the whole answer has arrived, and the alternative's result."""
        body = {"company": COMPANY, "base": "2025", "alternatives": [alternative], **more}
        headers, start = {"Authorization": f"Bearer {self.token}"}, time.perf_counter()
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("POST", "/api/compare", json.dumps(body), headers)
            answer = connection.getresponse().read()
        return time.perf_counter() - start, json.loads(answer)["results"][0]["alternatives"][0]

    def send(self, path: str, tab: str = "", body: bytes | None = None) -> bytes:
        """What the page's script would send, and its answer."""
        headers = {"Authorization": f"Bearer {self.token}", "X-Tab": tab}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("GET" if body is None else "POST", path, body, headers)
            answer = connection.getresponse()
            assert answer.status == 200, path
            return answer.read()

    def megabytes(self) -> float:
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])) / 1e3


class Load(NamedTuple):
    """`megabytes` has the server's memory after each quarter of the requests."""

    warm_seconds: float
    wrong: int
    megabytes: list[float]


@contextmanager
def served(*options: str) -> Iterator[Served]:
    command = [sys.executable, "-m", "rbcrules", "serve", "--no-browser", *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            port, token = re.findall(r":(\d+)/\?token=(\S+)", server.stdout.readline().decode())[0]
            yield Served(int(port), token, server.pid)
        finally:
            server.terminate()


def is_right(server: Served, number: int) -> bool:
    """Every request has a proposal of the same name, with a factor of its own."""
    millionths = 20_000 + number
    text = PROPOSAL.format(millionths=millionths)
    _, result = server.compare("+mine.toml", proposals={"mine.toml": text})
    return result["values"]["bonds_long_2b_rbc"] == COMPANY["bonds_long_2b"] * millionths // 10**6


def load(requests: int = REQUESTS) -> Load:
    with served() as server, ThreadPoolExecutor(CLIENTS) as clients:
        warm = statistics.median([server.compare("+2025-13-L")[0] for _ in range(25)][5:])
        wrong, megabytes, quarter = 0, [], requests // 4
        for start in range(0, requests, quarter):
            numbers = range(start, start + quarter)
            wrong += [*clients.map(is_right, [server] * quarter, numbers)].count(False)
            megabytes.append(server.megabytes())
    return Load(warm, wrong, megabytes)


def correction(workspace: Path, statement: Path = STATEMENT) -> float:
    """The median seconds from a typed amount to the screen with its result and range, saved."""
    with served("--workspace", str(workspace)) as server:
        tab = json.loads(server.send("/tab", body=b""))["tab"]

        def typed(action: str, name: str, value: str) -> tuple[float, bytes]:
            start, control = time.perf_counter(), {"name": name, "value": value}
            server.send(f"/actions/{action}", tab, json.dumps(control).encode())
            screen = server.send("/screens/company", tab)
            return time.perf_counter() - start, screen

        server.send(f"/uploads/company?file={statement.name}", tab, statement.read_bytes())
        typed("tick", "2025-13-L", "on")
        times, screens = zip(
            *(typed("input", "bond_issuers", f"{n}00") for n in range(1, 12)), strict=True
        )
    changes = {re.findall(rb"Change in ACL.*? to .*?</dd>", s, re.DOTALL)[0] for s in screens}
    assert len(changes) > 1
    return statistics.median(times)


if __name__ == "__main__":
    print(load(*map(int, sys.argv[1:])))
