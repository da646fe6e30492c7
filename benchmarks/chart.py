"""The README's chart, from the tables of docs/benchmarks.md."""

from itertools import takewhile

from matplotlib.figure import Figure

from .tables import DOCS

PANELS = [  # a title, the peer, and the start of the first table that has their time and ours
    ("First call through NetworkX, conversion included", "NetworkX", "| Shuffled graph |"),
    ("From CSR, a million shuffled rows", "igraph", "| Matrix | igraph, s |"),
]


def read_table(start: str) -> list[tuple[str, float, float]]:
    """Each row's name, the peer's time and ours."""
    text = (DOCS / "benchmarks.md").read_text(encoding="utf-8")
    lines = text[text.index(start) :].splitlines()[2:]
    rows = (line[2:].split(" | ") for line in takewhile(lambda line: "mean" not in line, lines))
    return [(name, float(theirs), float(ours)) for name, theirs, ours, *_ in rows]


def draw_chart() -> None:
    """Write docs/speed.png."""
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for axes, (title, peer, start) in zip(figure.subplots(1, 2), PANELS, strict=True):
        names, theirs, ours = zip(*read_table(start), strict=True)
        axes.hlines(names, ours, theirs, color="lightgrey", zorder=1)
        axes.scatter(ours, names, color="tab:blue", label="fastmatch")
        axes.scatter(theirs, names, color="grey", marker="s", label=peer)
        for name, slow, fast in zip(names, theirs, ours, strict=True):
            place = (slow * fast) ** 0.5, name
            axes.annotate(f"{slow / fast:.0f} times", place, ha="center", va="bottom")
        axes.set(title=title, xscale="log", xlabel="Seconds", ylim=(len(names) - 0.5, -1.4))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.legend(ncols=2, loc="upper center", frameon=False, borderaxespad=0)
        axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(DOCS / "speed.png", dpi=100)
