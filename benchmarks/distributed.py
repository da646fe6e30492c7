"""Exact matching of a Parquet table on a local Dask cluster, beside one plain scan of it."""

import tempfile
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .measure import require
from .scale import in_new_process, peak_memory
from .tables import Table

_LIMIT = 2  # GiB a process
_WORKERS = 2

# Each family's maximum, as a share of a side. In a bottleneck half of the rows see only a quarter
# of the columns, so these columns and the other rows are a cover.
_FAMILIES = {"uniform": 1.0, "power-law": 1.0, "bottleneck": 0.75}


def _write_part(number: int, folder: Path, family: str, n: int, size: int) -> None:
    import pandas as pd

    rng = np.random.default_rng(number)
    if family == "power-law":
        u, v = (n * np.square(np.square(rng.random((2, size))))).astype(np.int64)
    else:
        u, v = rng.integers(n, size=(2, size))
    if family == "bottleneck":
        v >>= 2 * (u < n // 2)
    u_labels, v_labels = (np.random.default_rng([side, n]).permutation(n) for side in (0, 1))
    pd.DataFrame({"u": u_labels[u], "v": v_labels[v]}).to_parquet(folder / f"{number}.parquet")


def _confirmed(part: Any, mates: NDArray[np.int32]) -> Any:
    """The left labels whose pair is a row of `part`."""
    return part.u[mates[part.u.to_numpy()] == part.v.to_numpy()]


def _check(edges: Any, result: Any, n: int, maximum: int) -> None:
    pairs = result.pairs
    require(result.exact and len(pairs) == maximum, f"{len(pairs)} pairs, not {maximum}")
    require(pairs.u.is_unique and pairs.v.is_unique, "a label is used twice")
    mates = np.full(n, -1, np.int32)
    mates[pairs.u] = pairs.v
    found = edges.map_partitions(_confirmed, mates, meta=("u", "int64")).compute()
    require(found.nunique() == len(pairs), "a pair is no row")


def _measure(folder: Path, family: str, n: int, n_edges: int, n_parts: int) -> tuple[Any, ...]:
    import dask.dataframe as dd
    from distributed import Client, LocalCluster

    from nx_fastmatch.dask import maximum_matching

    with (
        LocalCluster(
            n_workers=_WORKERS,
            threads_per_worker=1,
            memory_limit=f"{_LIMIT}GiB",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        workers = client.run(peak_memory).keys()
        options = {"folder": folder, "family": family, "n": n, "size": n_edges // n_parts}
        client.gather(client.map(_write_part, range(n_parts), **options))
        edges = dd.read_parquet(folder)
        times = []
        edges.partitions[: 2 * _WORKERS].min().compute()  # so that the scan pays for no first use
        for call in (edges.sum().compute, lambda: maximum_matching(edges, "u", "v")):
            start = time.perf_counter()
            result = call()
            times.append(time.perf_counter() - start)
        driver, peaks = peak_memory(), client.run(peak_memory)
        require(peaks.keys() == workers, "a worker was restarted")
        require(max(driver, *peaks.values()) < _LIMIT, f"a process held over {_LIMIT} GiB")
        _check(edges, result, n, round(_FAMILIES[family] * n))
    scanning, matching = times
    return result.rounds, scanning, matching, matching / scanning, driver, max(peaks.values())


def parquet(vertices: int = 1_000_000, edges: int = 200_000_000, partitions: int = 40) -> None:
    """200 million edges from Parquet on two Dask workers, each process under 2 GiB."""
    if find_spec("distributed") is None:
        print("The extra [dask] is not installed: leaving out the Parquet tables.")
        return
    times, peaks = ("Scan, s", "Matching, s", "Matching / scan"), ("Driver, GiB", "Worker, GiB")
    table = Table("Dask", "Table", "Rounds", *times, *peaks)
    for family in _FAMILIES:
        with tempfile.TemporaryDirectory() as folder:
            sizes = vertices, edges, partitions
            table.add(family, *in_new_process(_measure, Path(folder), family, *sizes))
