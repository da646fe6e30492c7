import signal
import sys
from collections import Counter, defaultdict
from contextlib import contextmanager
from itertools import repeat
from string import ascii_lowercase

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch.online import Matcher, competitive_ratio, match
from nx_fastmatch.online._methods import METHODS

from ..support import as_graph, run_python

A = fm.generators.uniform(30, 3, seed=1)
G, TOP = as_graph(A, str)


@pytest.mark.parametrize("method", METHODS)
def test_graphs_and_all_formats_give_the_same_decisions(method):
    arrivals = np.random.default_rng(1).integers(30, size=40)
    options = {"arrivals": arrivals, "capacity": {3: 2}, "rates": {4: 3}, "seed": 1}
    cols = match(A, method, **options).tolist()
    for form in A.tocsc(), sp.coo_matrix(A), A.toarray():
        assert match(form, method, **options).tolist() == cols
    options = {"arrivals": map(str, arrivals), "capacity": {"33": 2}, "rates": {"4": 3}, "seed": 1}
    nodes = match(G, method, top_nodes=TOP, **options)
    assert nodes == [None if col < 0 else str(30 + col) for col in cols]


@pytest.mark.parametrize("method", METHODS)
def test_nothing_to_match(method):
    for shape in (0, 0), (0, 3), (3, 0), (3, 3):
        assert match(sp.csr_array(shape), method).tolist() == [-1] * shape[0]
    assert match(A, method, arrivals=[]).tolist() == []
    assert (match(A, method, capacity=0) == -1).all()
    assert competitive_ratio(A, method, rates=0, trials=1) == 1


@pytest.mark.parametrize("method", METHODS)
def test_a_huge_capacity_costs_no_memory(method):
    assert competitive_ratio(np.eye(3), method, capacity=2**31 - 1, trials=3, seed=1) == 1


def test_offline_nodes_alone_will_do():
    matcher = Matcher(["a", "b", ("c", 1)], capacity={"a": 2})
    stream = {"a"}, iter(["a", "b"]), ("a", ("c", 1)), [], {"a": None}, ["a", "b"]
    assert list(map(matcher.arrive_with, stream)) == ["a", "b", ("c", 1), None, "a", None]
    assert Matcher(range(3)).arrive_with(np.array([2, 1])) == 1
    assert Matcher(range(5, 9)).arrive_with([8]) == 8


def seats_taken(capacity):
    matcher = Matcher(["a", "b"], capacity=capacity)
    return Counter(filter(None, (matcher.arrive_with(["a", "b"]) for _ in range(9))))


def test_a_mappings_own_default_counts_as_in_assign():
    capacity = defaultdict(lambda: 3, b=2)
    assert seats_taken(capacity) == {"a": 3, "b": 2} and list(capacity) == ["b"]
    assert seats_taken(Counter(b=2)) == {"b": 2}
    assert seats_taken({"b": 2}) == {"a": 1, "b": 2}


def test_a_series_counts_by_its_index_and_a_frame_is_no_list_of_nodes():
    pd = pytest.importorskip("pandas")
    assert seats_taken(pd.Series({"b": 3, "a": 1})) == {"a": 1, "b": 3}
    with pytest.raises(TypeError, match="not DataFrame"):
        match(pd.DataFrame(np.eye(2)))


def test_a_set_of_nodes_does_not_bring_in_the_hash_seed():
    matcher = Matcher(set(ascii_lowercase), "simple_greedy")
    assert "".join(matcher.arrive_with(set(ascii_lowercase)) for _ in range(26)) == ascii_lowercase


@pytest.mark.parametrize("method", ["min_degree", "karp_sipser", "manshadi"])
@pytest.mark.parametrize("label", [int, str])
def test_unknown_types_and_nodes_leave_the_state(method, label):
    graph, top = (A, None) if label is int else (G, TOP)
    matcher, types = Matcher(graph, method, top_nodes=top, seed=1), list(map(label, range(30)))
    expected = list(map(matcher.arrive, types))
    matcher.reset()
    for unknown in -1, 30, 2**70, 1.5, True, None, "x":
        with pytest.raises(ValueError, match="unknown type"):
            matcher.arrive(unknown)
        with pytest.raises(ValueError, match="unknown type"):
            matcher.arrive_all([*types, unknown])
        with pytest.raises(ValueError, match="by type" if method == "manshadi" else "offline node"):
            matcher.arrive_with([node for node in expected if node is not None] + [unknown])
    with pytest.raises(ValueError, match="unknown type"):
        matcher.arrive_all(np.array([0, 2**32]))
    assert list(map(matcher.arrive, types)) == expected


def test_reset_takes_a_new_seed():
    matcher = Matcher(A, "ranking", seed=1)
    first = matcher.arrive_all(range(30)).tolist()
    matcher.reset(2)
    assert matcher.arrive_all(range(30)).tolist() == match(A, "ranking", seed=2).tolist() != first


def test_the_matrix_and_the_matcher_do_not_change_each_other():
    B = sp.csr_array(([1, 1, 1], np.array([1, 0, 1], np.int32), [0, 3]), shape=(1, 2))
    capacity = np.array([1, 2], np.int32)
    matcher = Matcher(B, "jaillet_lu", capacity=capacity)
    assert B.indices.tolist() == [1, 0, 1]
    B.indices[:], capacity[:] = 1, 0
    matcher.reset()
    assert sorted(matcher.arrive_all([0] * 4)) == [-1, 0, 1, 1]


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Matcher(A, "best"), ValueError, "choose from 'simple_greedy'"),
        (lambda: Matcher(A, "three-pass"), ValueError, "more than once"),
        (lambda: Matcher(["a"], "feldman"), ValueError, "needs a type graph"),
        (lambda: Matcher(["a", "a"]), ValueError, "'a' is listed twice"),
        (lambda: Matcher([[1, 0]]), TypeError, "hashable"),
        (lambda: Matcher(5), TypeError, "not int"),
        (lambda: Matcher(G), TypeError, "needs top_nodes"),
        (lambda: Matcher(A, top_nodes=[0]), TypeError, "only for a NetworkX"),
        (lambda: Matcher(G, top_nodes=["x"]), nx.NetworkXError, "not in the graph"),
        (lambda: Matcher(A, capacity=-1), ValueError, "capacity must be a whole number, 0 or"),
        (lambda: Matcher(A, rates=np.full(30, 2**32)), ValueError, "rates must be at most"),
        (lambda: Matcher(A, capacity=[1, 2]), ValueError, "one number for each offline node"),
        (lambda: Matcher(A, capacity={30: 1}), ValueError, "unknown offline node 30"),
        (lambda: Matcher(A, rates=[0.5] * 30), ValueError, "rates must be a whole number"),
        (lambda: Matcher(A, rates=2**30), ValueError, "rates must sum"),
        (lambda: Matcher(A, "feldman", rates=10**5, capacity=10**5), ValueError, "too many"),
        (lambda: Matcher(A, greedy="no"), TypeError, "greedy must"),
        (lambda: Matcher(["a", "b"]).arrive_with("ab"), TypeError, "collection of nodes"),
        (lambda: match(A, arrivals=3), TypeError, "sequence of types"),
        (lambda: competitive_ratio(A, "ranking", trials=0), ValueError, "trials must"),
        (lambda: competitive_ratio(A, "ranking", progress="no"), TypeError, "progress must"),
        (lambda: competitive_ratio(["a"], "ranking"), ValueError, "no types"),
    ],
)
def test_bad_arguments(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_progress_bar(capsys, monkeypatch):
    quiet = competitive_ratio(A, "ranking", trials=3, seed=1)
    assert capsys.readouterr().err == ""
    assert competitive_ratio(A, "ranking", trials=3, seed=1, progress=True) == quiet
    assert "3/3" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="needs tqdm"):
        competitive_ratio(A, "ranking", progress=True)


def test_importing_loads_neither_highs_nor_tqdm():
    script = "import sys, nx_fastmatch.online; print({'scipy.optimize', 'tqdm'} & set(sys.modules))"
    assert run_python("-c", script).strip() == "set()"


@contextmanager
def alarm(seconds, action):
    """Call `action` from a signal handler once the process has computed for this long."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("needs an interval timer")
    previous = signal.signal(signal.SIGVTALRM, lambda *_: action())
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def interrupt():
    raise InterruptedError


def test_a_batch_answers_signals_and_refuses_a_second_call():
    matcher = Matcher(np.ones((1, 50_000)))
    arrivals = np.zeros(200_000, int)
    with pytest.raises(RuntimeError, match="busy"), alarm(0.05, lambda: matcher.arrive(0)):
        matcher.arrive_all(arrivals)
    matcher.reset()
    assert matcher.arrive(0) == 0


def test_reading_the_arrivals_answers_signals():
    matcher, arrivals = Matcher(G, top_nodes=TOP), repeat(TOP[0], 10**8)
    with pytest.raises(InterruptedError), alarm(0.01, interrupt):
        matcher.arrive_all(arrivals)
    assert next(arrivals, None) is not None


def test_an_interrupted_reset_must_be_repeated():
    matcher = Matcher(range(10_000_000), "ranking", capacity=2, seed=1)
    expected = matcher.arrive_with(range(100))
    with pytest.raises(InterruptedError), alarm(0.001, interrupt):
        matcher.reset()
    with pytest.raises(RuntimeError, match="call reset again"):
        matcher.arrive_with([0])
    matcher.reset()
    assert matcher.arrive_with(range(100)) == expected
