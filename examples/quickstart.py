"""Match a real graph, then time a large one beside NetworkX. Takes an optional number of jobs."""

import sys
import time

import networkx as nx

import nx_fastmatch as fm

G = nx.davis_southern_women_graph()
pairs = nx.bipartite.maximum_matching(G, backend="fastmatch")
print(f"Davis southern women: {len(pairs) // 2} pairs of a woman and an event she attended")
for woman, event in list(pairs.items())[:3]:
    print(f"  {woman} - {event}")

n_jobs = int(sys.argv[1]) if len(sys.argv) > 1 else 50_000
G = nx.bipartite.from_biadjacency_matrix(fm.generators.uniform(n_jobs, 5, seed=1))
print(f"\nA random graph with {len(G):,} nodes and {G.number_of_edges():,} edges")
seconds = {}
for backend in ("fastmatch", "networkx"):
    start = time.perf_counter()
    pairs = nx.bipartite.maximum_matching(G, range(n_jobs), backend=backend)
    seconds[backend] = time.perf_counter() - start
    print(f"  {backend:10}{len(pairs) // 2:,} pairs in {seconds[backend]:.3f} s")
print(f"  {seconds['networkx'] / seconds['fastmatch']:.0f} times faster, conversion included")
