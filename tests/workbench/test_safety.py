"""Who may use the workbench, and where a company's figures may go."""

import json
import re
import socket
import subprocess
import sys
import tempfile
from contextlib import closing
from http.client import HTTPConnection

import pytest

from rbcrules.commands import calc
from rbcrules.workbench import server as server_module
from rbcrules.workbench import tabs
from tests.support.commands import ROOT, refusal
from tests.support.workbench import (
    PORT,
    STATEMENT,
    TOKEN,
    TOTALS,
    Tab,
    faults_of,
    new_client,
    proposal,
    serving,
)

client = new_client()
ROUTES = [
    (min(rule.methods - {"HEAD"}), re.sub("<.*>", "company", rule.rule))
    for rule in client.application.url_map.iter_rules()
]


def sent(server, path, body=b"", **headers):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request(
            "POST", path, body, {"Authorization": f"Bearer {server.token}", **headers}
        )
        answer = connection.getresponse()
        return answer.status, answer.read()


@pytest.mark.parametrize("token", [None, "another", TOKEN[:-1], f"{TOKEN}é"])
def test_every_route_needs_the_token(token):
    stranger = new_client(token)
    for method, path in ROUTES:
        assert "token" in faults_of(stranger.open(path, method=method), 401)


def test_the_token_leaves_the_address_for_a_cookie_that_no_script_or_other_site_has():
    browser = new_client(None)
    assert faults_of(browser.get("/?token=another"), 401)
    assert faults_of(browser.get(f"/api/rulesets?token={TOKEN}"), 401)
    answer = browser.get(f"/?token={TOKEN}")
    assert (answer.status_code, answer.location) == (303, "/")
    assert re.search("HttpOnly.*SameSite=Strict", answer.headers["Set-Cookie"])
    assert (page := browser.get("/")).status_code == 200 and TOKEN not in page.text


@pytest.mark.parametrize(
    "header",
    [
        {"Host": f"example.test:{PORT}"},
        {"Host": f"127.0.0.1:{PORT + 1}"},
        {"Origin": "http://example.test"},
        {"Origin": f"http://127.0.0.1:{PORT + 1}"},
        {"Origin": "null"},
    ],
    ids=str,
)
def test_another_host_or_origin_is_refused_even_with_the_token(header):
    assert faults_of(client.post("/tab", headers=header), 403).startswith(*header)
    assert client.post("/tab", headers={"Origin": f"http://127.0.0.1:{PORT}"}).status_code == 200


def test_every_answer_has_a_strict_policy_and_is_not_stored():
    for answer in (client.get("/"), client.get("/nothing"), new_client(None).get("/")):
        policy = answer.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'") and "frame-ancestors 'none'" in policy
        assert set(re.findall(r"(?<=\w) ([^;]+)", policy)) == {"'self'", "'none'"}
        assert answer.headers["Cache-Control"] == "no-store"


@pytest.mark.parametrize("name", ["mine.toml", "./mine.toml", "~/mine.toml", "{folder}/mine.toml"])
def test_no_request_reaches_a_file_that_is_on_the_server(name, tmp_path, monkeypatch):
    (tmp_path / "mine.toml").write_text(proposal(), encoding="utf-8")
    (tmp_path / "bonds.csv").write_text("cusip,designation,value\n037833AK6,1.A,5\n", "utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    name, tab = name.format(folder=tmp_path), Tab(client)
    built_on = {"other.toml": f'format = 1\nid = "o"\ntitle = "O"\nbase = "2025+{name}"\n'}
    for answer in (
        client.post("/api/calc", json={"company": TOTALS, "rules": f"2025+{name}"}),
        client.post("/api/diff", json={"old": name}),
        client.post("/api/check", json={"proposal": name}),
        client.post("/api/check", json={"proposals": built_on}),
        client.post("/api/new", json={"from": name}),
        client.get("/api/proposals", query_string={"id": name}),
        tab.send("tick", name, "on"),
        tab.get(f"/downloads/redline?old={name}&format=html"),
    ):
        assert re.search("no file of that name was sent|not followed by", faults_of(answer))
    bonds = name.replace("mine.toml", "bonds.csv")
    assert faults_of(client.post("/api/calc", json={"company": {**TOTALS, "holdings": bonds}}))
    assert faults_of(client.post("/api/calc", json={"company": bonds}))


def test_two_tabs_do_not_see_each_others_figures_and_a_copy_goes_its_own_way():
    first, second, copy = Tab(client), Tab(client), Tab(client)
    first.upload("a.json", json.dumps(TOTALS))
    assert "Open a company" in second.words("company")
    copy.headers = {"X-Tab": client.post("/tab?copy", headers=first.headers).json["tab"]}
    copy.do("input", "tac", "7")
    assert (first.company()["tac"], copy.company()["tac"]) == (2e9, 7)


def test_only_so_many_tabs_are_kept_and_an_empty_one_goes_first(monkeypatch):
    monkeypatch.setattr(tabs, "MOST_TABS", 2)
    working = Tab()
    working.do("totals")
    empty, newest = Tab(working.client), Tab(working.client)
    assert "Reload" in faults_of(empty.get("/tab"), 410)
    assert working.get("/tab").status_code == newest.get("/tab").status_code == 200


def test_a_fault_of_ours_shows_no_traceback_and_logs_no_figure(monkeypatch, capsys, caplog):
    monkeypatch.setattr(calc, "calculate_all", lambda *_, **__: int("ACL 8675309"))
    said = faults_of(client.post("/api/calc", json={"company": TOTALS}), 500)
    logged = capsys.readouterr().err + caplog.text
    assert "ValueError at" in logged and "8675309" not in logged + said and ".py" not in said


def test_a_large_upload_and_a_large_answer_stay_off_the_disk(tmp_path, monkeypatch):
    # With no folder for temporary files, any spooling would fail the request.
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    companies = [{**TOTALS, "company": f"Company {count}"} for count in range(12)]
    with serving() as server:
        tab = {"X-Tab": json.loads(sent(server, "/tab")[1])["tab"]}
        statement = STATEMENT.read_bytes() + b"%" + b" " * 900_000 + b"\n%%EOF\n"
        assert sent(server, "/uploads/company?file=s.pdf", statement, **tab)[0] == 200
        status, answer = sent(server, "/api/calc", json.dumps({"company": companies}))
        assert status == 200 and len(answer) > 1_100_000
        for format in ("xlsx", "docx", "pdf"):
            body = json.dumps({"company": TOTALS, "format": format})
            assert sent(server, "/api/calc", body)[0] == 200


def test_a_request_may_be_as_large_as_the_limit_and_no_larger(monkeypatch):
    monkeypatch.setattr(server_module, "MOST_BYTES", 1000)
    body = json.dumps({"company": TOTALS}).ljust(1000)
    with serving() as server:
        assert sent(server, "/api/calc", body)[0] == 200
        status, answer = sent(server, "/api/calc", f"{body} ")
    assert status == 413 and "limit of 100 MB" in json.loads(answer)["faults"][0]["cause"]


def test_a_port_in_use_is_named_with_what_to_do():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = refusal("serve", "--port", port, "--no-browser")
    assert f"Port {port}: it is already in use" in said and "--port" in said


def test_the_command_prints_one_line_and_logs_no_request():
    command = [sys.executable, "-m", "rbcrules", "serve", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "cwd": ROOT}
    with subprocess.Popen(command, **pipes) as process:
        try:
            found = re.search(
                r"http://127\.0\.0\.1:(\d+)/\?token=(\S{32,})", process.stdout.readline()
            )
            server = type("Printed", (), {"port": int(found[1]), "token": found[2]})
            assert sent(server, "/api/calc", '{"company": {"c1o": "8675309x"}}')[0] == 400
        finally:
            process.terminate()
        assert process.communicate() == (
            "",
            "Leave this window open while you work. Ctrl-C stops it.\n",
        )


def test_it_listens_on_loopback_alone():
    with closing(server_module._listener(0)) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_no_other_command_imports_the_web_libraries():
    script = (
        "import sys, importlib; from rbcrules.cli.program import COMMANDS, program\n"
        "[program.get_command(None, name) for name in COMMANDS]\n"
        "print({'flask', 'waitress', 'jsonschema'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"set()"


def test_a_client_that_sends_far_too_much_before_it_reads_still_gets_its_answer(monkeypatch):
    monkeypatch.setattr(server_module, "MOST_BYTES", 1000)
    with serving() as server:
        assert sent(server, "/api/calc", bytes(30_000_000))[0] == 413
        assert sent(server, "/api/calc", **{"Content-Length": "30000000"})[0] == 413
