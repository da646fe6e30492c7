"""What each method decides, against the paper's pseudocode on copied nodes."""

from collections import Counter

import numpy as np
import pytest
import scipy.sparse as sp

import nx_fastmatch as fm
from nx_fastmatch.online._market import market_of
from nx_fastmatch.online._methods import METHODS

from ..support import from_rows, random_matrices

ONE_PASS = [name for name, method in METHODS.items() if method.passes == 1]
PLANNED = [name for name, method in METHODS.items() if method.planner]
SIMPLE = [name for name in ONE_PASS if name not in PLANNED]


def cases(count):
    """A type graph, each type's neighbours, arrivals, capacities and rates."""
    rng = np.random.default_rng(1)
    for case, A in enumerate(random_matrices(count, largest=20)):
        n_rows, n_cols = A.shape
        rows = [row.tolist() for row in np.split(A.indices, A.indptr[1:-1])]
        is_plain = case % 5 < 2
        capacity = np.ones(n_cols, int) if is_plain else rng.integers(4, size=n_cols)
        rates = 1 if is_plain else rng.integers(3, size=n_rows)
        yield A, rows, rng.integers(n_rows, size=2 * n_rows), capacity, rates


def greedy_on_copies(stream, capacity, key):
    """The copy, a pair of column and number, that each arrival takes; `key` also sees degrees."""
    free = {(col, copy) for col, count in enumerate(capacity) for copy in range(count)}
    degrees, taken = Counter(), []
    for cols in stream:
        degrees.update(set(cols))
        options = [copy for copy in free if copy[0] in cols]
        taken.append(min(options, key=lambda copy: (key(copy, degrees), copy), default=(-1, 0)))
        free.discard(taken[-1])
    return taken


def reference(method, stream, capacity):
    if method == "min_degree":
        return greedy_on_copies(stream, capacity, lambda copy, degrees: degrees[copy[0]])
    first = greedy_on_copies(stream, capacity, lambda copy, _: 0)
    second = greedy_on_copies(stream, capacity, lambda copy, _: copy in first)
    third = greedy_on_copies(
        stream, capacity, lambda copy, _: 2 * (copy in first) or copy in second
    )
    return {"simple_greedy": first, "category_advice": second, "three_pass": third}[method]


@pytest.mark.parametrize("method", ["simple_greedy", "min_degree", "category_advice", "three_pass"])
def test_deterministic_methods_follow_the_pseudocode(method):
    for A, rows, arrivals, capacity, _ in cases(150):
        expected = reference(method, [rows[row] for row in arrivals], capacity)
        chosen = fm.online.match(A, method, arrivals=arrivals, capacity=capacity)
        assert chosen.tolist() == [col for col, _ in expected]


@pytest.mark.parametrize("greedy", [True, False])
@pytest.mark.parametrize("method", ONE_PASS)
def test_matcher_and_batch_agree_on_a_valid_matching(method, greedy):
    for seed, (A, rows, arrivals, capacity, rates) in enumerate(cases(10)):
        options = {"capacity": capacity, "rates": rates, "greedy": greedy, "seed": seed}
        chosen = fm.online.match(A, method, arrivals=arrivals, **options).tolist()
        left = capacity.copy()
        for row, col in zip(arrivals, chosen, strict=True):
            if col >= 0:
                assert col in rows[row] and left[col] > 0
                left[col] -= 1
            elif greedy or method in SIMPLE:
                assert not left[rows[row]].any()
        tidy = sp.csr_array(A.toarray())  # no repeats, and sorted
        matcher = fm.online.Matcher(tidy, method, **options)
        expected = [None if col < 0 else col for col in chosen]
        assert [matcher.arrive(row) for row in arrivals] == expected
        matcher.reset()
        assert [*matcher.arrive_all(arrivals[:3]), *matcher.arrive_all(arrivals[3:])] == chosen
        if method in SIMPLE:
            matcher.reset()
            assert [matcher.arrive_with(rows[row] * 9) for row in arrivals] == expected
            matcher.reset()
            assert [matcher.arrive_with(rows[row]) for row in arrivals] == expected


@pytest.mark.parametrize("method", PLANNED)
def test_greedy_conversion_fills_every_node_at_least_as_far(method):
    for A, _, arrivals, capacity, rates in cases(10):
        options = {"arrivals": arrivals, "capacity": capacity, "rates": rates, "seed": 1}
        bare, greedy = (
            np.bincount(
                fm.online.match(A, method, greedy=greedy, **options) + 1, minlength=A.shape[1] + 1
            )
            for greedy in (False, True)
        )
        assert (greedy[1:] >= bare[1:]).all()


def shares(matcher, arrivals, count=4000):
    """How often each sequence of answers comes out."""
    outcomes = Counter()
    for seed in range(count):
        matcher.reset(seed)
        outcomes[tuple(map(matcher.arrive, arrivals))] += 1
    return pytest.approx({outcome: times / count for outcome, times in outcomes.items()}, abs=0.025)


def test_ranking_keeps_one_order_and_karp_sipser_draws_anew():
    A = from_rows([[0, 1], [1, 2], [0, 1, 2]], 3)
    ranking = {(0, 1): 1 / 6, (0, 2): 1 / 3, (1, 2): 1 / 2}
    assert ranking == shares(fm.online.Matcher(A, "ranking"), [0, 1])
    karp_sipser = {(0, 1, 2): 1 / 2, (0, 2, 1): 1 / 2}
    assert karp_sipser == shares(fm.online.Matcher(A, "karp_sipser"), [2, 2, 2])
    assert shares(fm.online.Matcher(A, "karp_sipser"), [0, 2]) == {(0, 2): 1}


def test_random_choices_are_among_copies():
    A = np.ones((1, 2))
    ranking = {(0, 1, 1): 1 / 4, (1, 0, 1): 1 / 4, (1, 1, 0): 1 / 4, (1, 1, 1): 1 / 4}
    assert ranking == shares(fm.online.Matcher(A, "ranking", capacity=[1, 3]), [0] * 3)
    karp_sipser = fm.online.Matcher(A, "karp_sipser", capacity=[2, 3])
    assert shares(karp_sipser, [0, 0]) == {(0, 0): 1 / 4, (0, 1): 3 / 4}


@pytest.mark.parametrize("method", ["feldman", "bahmani_kapralov"])
def test_blue_then_red_then_nothing(method):
    chosen = fm.online.match(np.ones((1, 3)), method, arrivals=[0] * 3, greedy=False).tolist()
    assert chosen[2] == -1 and len(set(chosen)) == 3


def test_lists_are_drawn_by_weight():
    matcher = fm.online.Matcher(np.ones((1, 2)), "jaillet_lu", greedy=False)
    assert shares(matcher, [0] * 3) == {(0, 1, None): 2 / 3, (1, 0, None): 1 / 3}


def test_manshadi_draws_one_point_for_both_partitions():
    A = fm.generators.upper_triangular(4)
    options, weights = METHODS["manshadi"].plan(market_of(A, None, 1, 1), False, 1).advice
    size = options.indptr[1]
    cols = [*options.indices[:size].tolist(), None]
    lengths = np.append(weights[:size], 1 - weights[:size].sum())
    points = (np.arange(1000) + 0.5) / 1000
    draws = [
        (cols[one], cols[(other + 1) % len(cols)])
        for one, other in zip(
            lengths.cumsum().searchsorted(points),
            np.roll(lengths, -1).cumsum().searchsorted(points),
            strict=True,
        )
    ]
    expected = Counter()
    for draw, times in Counter(draws).items():
        first = next((col for col in draw if col is not None), None)
        for later, later_times in Counter(draws).items():
            second = next((col for col in later if col not in (None, first)), None)
            expected[first, second] += times * later_times / 1e6
    assert len(expected) > 4
    assert dict(expected) == shares(fm.online.Matcher(A, "manshadi", greedy=False, seed=1), [0, 0])


@pytest.mark.parametrize("method", PLANNED)
def test_a_plan_saves_nodes_for_the_types_that_need_them(method):
    A = np.array([[1, 1], [1, 0]])
    options = {"capacity": 30, "rates": 30, "trials": 30, "seed": 1}
    assert fm.online.competitive_ratio(A, "simple_greedy", **options) < 0.8
    assert fm.online.competitive_ratio(A, method, **options) > 0.9


def test_no_named_method_is_another_in_disguise():
    A = fm.generators.uniform(400, 3, seed=1)
    arrivals = np.random.default_rng(1).integers(400, size=400)
    results = {
        fm.online.match(A, method, arrivals=arrivals, seed=1).tobytes() for method in METHODS
    }
    assert len(results) == len(METHODS)
