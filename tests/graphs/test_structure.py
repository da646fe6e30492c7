import networkx as nx
import pytest

import nx_fastmatch as fm

from ..support import ROOT, as_graph, random_matrices, run_python

each_function = pytest.mark.parametrize(
    "function", [fm.dulmage_mendelsohn, fm.hall_violator, fm.classify_edges]
)


def labelled(part, top, bottom):
    return part and ([top[row] for row in part.rows], [bottom[col] for col in part.cols])


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_graphs_agree_with_matrices(kind):
    for A in random_matrices(60, largest=15):
        G, top = as_graph(A, "node {}".format, kind)
        bottom = list(G)[len(top) :]
        ours, theirs = fm.dulmage_mendelsohn(G, iter(top)), fm.sparse.dulmage_mendelsohn(A)
        for name in ("underdetermined", "square", "overdetermined"):
            assert getattr(ours, name) == labelled(getattr(theirs, name), top, bottom)
        assert ours.blocks == [labelled(block, top, bottom) for block in theirs.blocks]
        assert repr(ours) == repr(theirs)
        assert fm.hall_violator(G, top) == labelled(fm.sparse.hall_violator(A), top, bottom)
        for edges, B in zip(fm.classify_edges(G, top), fm.sparse.classify_edges(A), strict=True):
            pairs = zip(*B.nonzero(), strict=True)
            assert sorted(edges) == sorted((top[row], bottom[col]) for row, col in pairs)


def test_sides_that_alternate_in_the_graph():
    G = nx.path_graph("abcde")
    assert repr(fm.hall_violator(G, "ace")) == (
        "<3 top nodes ['a', 'c', 'e'] with 2 bottom nodes ['b', 'd']>"
    )
    assert fm.hall_violator(G, "bd") is None
    G.add_edge("e", "f")
    assert fm.dulmage_mendelsohn(G, "ace").blocks == [([u], [v]) for u, v in ("ab", "cd", "ef")]
    assert fm.classify_edges(G, "ace").never == [("c", "b"), ("e", "d")]


def test_the_null_graph():
    assert fm.dulmage_mendelsohn(nx.Graph(), []).square == ([], [])
    assert fm.hall_violator(nx.Graph(), []) is None
    assert fm.classify_edges(nx.Graph(), []) == ([], [], [])


@each_function
@pytest.mark.parametrize(
    ("top", "error", "message"),
    [
        ([0, 1], nx.NetworkXError, "two top nodes"),
        ([7], nx.NetworkXError, "7 is not in the graph"),
        (None, TypeError, "top_nodes"),
    ],
)
def test_bad_top_nodes(function, top, error, message):
    with pytest.raises(error, match=message):
        function(nx.path_graph(3), top)


def test_the_example(tmp_path):
    output = run_python(str(ROOT / "examples" / "equations.py"), cwd=tmp_path)
    assert "Structural rank: 8" in output
    assert "from c * h = 6; c + h = 5; c - h = 1" in output
    assert output.index("solve f from") < output.index("solve d from")


def test_the_example_draws(tmp_path):
    pytest.importorskip("matplotlib")
    run_python(str(ROOT / "examples" / "equations.py"), "pattern.png", cwd=tmp_path)
    assert (tmp_path / "pattern.png").read_bytes().startswith(b"\x89PNG")
