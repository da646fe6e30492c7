"""Pair a round of a Swiss tournament: equal scores meet, and nobody meets twice."""

from itertools import combinations

import networkx as nx

points = {"A": 2, "B": 2, "C": 1.5, "D": 1, "E": 1, "F": 0.5, "G": 0}
whites_ahead = {"A": 0, "B": 0, "C": 2, "D": 0, "E": -1, "F": -1, "G": 0}
have_met = {frozenset(pair) for pair in ("AD", "BE", "CF", "AG", "BD", "CG")}
had_a_bye = {"E", "G"}

G = nx.Graph()
for one, other in combinations(points, 2):
    if {one, other} not in have_met:
        clash = whites_ahead[one] * whites_ahead[other] > 0
        G.add_edge(one, other, weight=100 * (points[one] - points[other]) ** 2 + clash)
if len(points) % 2:
    G.add_weighted_edges_from(
        (player, "bye", 100 * points[player]) for player in points if player not in had_a_bye
    )

pairs = nx.min_weight_matching(G, backend="fastmatch", shuffle=True, seed=3)
for pair in sorted(pairs):
    if "bye" in pair:
        print(f"{min(pair)} has the bye")
    else:
        white, black = sorted(pair, key=whites_ahead.__getitem__)
        print(f"{white} plays white against {black}")
