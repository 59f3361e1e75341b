"""The workbench in this process: as a WSGI application, or on a loopback port."""

import base64
import json
import threading
import tomllib
from contextlib import contextmanager

from lxml import html

from rbcrules.workbench.app import create_app
from rbcrules.workbench.server import Server
from tests.support.commands import INSURER, ROOT

PORT, TOKEN = 8765, "token-of-the-test"
STATEMENT = ROOT / "examples" / "statement.pdf"
COMPANY = tomllib.loads(INSURER.read_text(encoding="utf-8"))
TOTALS = {"company": "Totals", "year": 2025, "c1o": 300e6, "c1cs": 400e6, "tac": 2e9}
BONDS = "CUSIP,NAIC Designation,Book/Adjusted Carrying Value\n037833AK6,2.B,1000000\n"


def proposal(factor="0.02", title="Another factor"):
    """The text of a proposal that changes the factor on bonds of category 2.B."""
    return (
        f'format = 1\nid = "mine"\ntitle = "{title}"\nbase = "2025"\n\n[[edit]]\n'
        f'change = "factor"\npage = "LR002"\nid = "bond_factor_2b"\nold = "0.01523"\n'
        f'new = "{factor}"\n'
    )


def as_file(path):
    return {"name": path.name, "base64": base64.b64encode(path.read_bytes()).decode()}


def new_client(token=TOKEN):
    app = create_app(PORT, TOKEN)
    app.config["SERVER_NAME"] = f"127.0.0.1:{PORT}"
    app.json.sort_keys = False
    client = app.test_client()
    if token:
        client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
    return client


def faults_of(answer, status=400):
    """The faults as one text, once it is seen that each has a place, a cause and a remedy."""
    assert answer.status_code == status, answer.text[:500]
    faults = answer.json["faults"]
    assert faults and all(fault["cause"] and {"place", "remedy"} <= set(fault) for fault in faults)
    return "\n".join(f"{fault['place']}: {fault['cause']}. {fault['remedy']}" for fault in faults)


def opened(tab, company, file="company.json"):
    answer = tab.upload(file, json.dumps(company))
    assert answer.status_code == 200, answer.text
    return tab


def tiles(screen):
    found = screen.find_class("tile")
    return {tile[0].text_content(): tile[1].text_content().strip() for tile in found}


class Tab:
    """Sends what the page's script would."""

    def __init__(self, client=None, earlier=None):
        """With the tab of an `earlier` run, it is that tab once it has been reloaded."""
        self.client = client or new_client()
        answer = self.client.post("/tab", headers=earlier.headers if earlier else {})
        self.headers = {"X-Tab": answer.json["tab"]}

    def get(self, path):
        return self.client.get(path, headers=self.headers)

    def send(self, action, name="", value=""):
        control = {"name": name, "value": str(value)}
        return self.client.post(f"/actions/{action}", json=control, headers=self.headers)

    def do(self, action, name="", value=""):
        answer = self.send(action, name, value)
        assert answer.status_code == 200, answer.text
        return answer.json["go"]

    def upload(self, file, data, kind="company", name="", **more):
        query = {"file": file, "name": name, **more}
        data = data.encode() if isinstance(data, str) else data
        return self.client.post(
            f"/uploads/{kind}", data=data, query_string=query, headers=self.headers
        )

    def screen(self, address):
        answer = self.get(f"/screens/{address.removeprefix('#/')}")
        assert answer.status_code == 200, answer.text
        return html.fromstring(f"<div>{answer.text}</div>")

    def words(self, address):
        return " ".join(self.screen(address).text_content().split())

    def company(self):
        return self.get("/downloads/import?format=json").json


@contextmanager
def serving(port=0):
    server = Server(port)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield server
    finally:
        if thread.is_alive():
            server.stop()
        thread.join(10)
