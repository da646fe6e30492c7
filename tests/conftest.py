import networkx as nx
import pytest


@pytest.fixture(params=["keyword", "priority"])
def ours(request, monkeypatch):
    """The keywords of a call that should reach us, by either road."""
    if request.param == "keyword":
        return {"backend": "fastmatch"}
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fastmatch"])
    return {}
