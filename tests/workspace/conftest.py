import pytest


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The workspace in use, which does not exist yet."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RBCRULES_WORKSPACE", str(tmp_path / "team"))
    return tmp_path / "team"
