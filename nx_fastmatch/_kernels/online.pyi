from collections.abc import Callable, Hashable, Iterable
from typing import Any

from .._core.problem import Offsets, Pattern, Vertices
from ..online._market import Market
from ..online._plans import Plan

def blue_red(pattern: Pattern, colours: Vertices) -> None: ...

class Names:
    kind: str
    count: int
    labels: list[Hashable] | None
    def __init__(
        self,
        kind: str,
        count: int,
        labels: list[Hashable] | None = None,
        search: Callable[[Any], int] | None = None,
    ) -> None: ...
    def number(self, label: Hashable) -> int: ...

class Engine:
    def __init__(
        self,
        market: Market,
        rule: int,
        plan: Plan | None,
        greedy: bool,
        seed: int,
        used: Vertices | None = None,
    ) -> None: ...
    def _restart(self, seed: int | None) -> None: ...
    def _run(self, arrivals: Vertices, chosen: Vertices) -> None: ...
    def arrive(self, of_type: Hashable, /) -> Any: ...
    def arrive_with(self, neighbours: Iterable[Hashable], /) -> Any: ...

def send_flow(pattern: Pattern, limit: int, flow: Vertices, excess: Vertices) -> None: ...
def round_dependently(pattern: Pattern, values: Offsets, unit: int, seed: int) -> None: ...
