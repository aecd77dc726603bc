"""Prints a folder of PEER.tsv results as a Markdown table of medians, spread and ratios."""

import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

OURS, OUR_DLL = "d3dstate", "d3dstate-dll"


def read(path: Path) -> dict[str, list[float]]:
    """A draw's total is the time on the program's thread and on the DLL's own threads."""
    figures: dict[str, list[float]] = defaultdict(list)
    for line in path.read_text().splitlines():
        name, value = line.split("\t")
        figures[name].append(float(value))
    for name in [name for name in figures if name.endswith("/app_thread_cpu")]:
        work = name.removesuffix("/app_thread_cpu")
        worker = figures.get(f"{work}/worker_thread_cpu", [0.0] * len(figures[name]))
        figures[f"{work}/total_cpu"] = [a + b for a, b in zip(figures[name], worker, strict=True)]
    return figures


def cell(values: list[float], scale: float) -> str:
    if not values:
        return ""
    digits = 1 if median(values) / scale < 100 else 0
    middle, low, high = (f"{value / scale:.{digits}f}".removesuffix(".0") for value in (median(values), min(values), max(values)))
    return middle if low == high else f"{middle} ({low}–{high})"


def main(folder: Path) -> None:
    peers = {path.stem: read(path) for path in sorted(folder.glob("*.tsv"))}
    ours = {name: peers.pop(name) for name in (OURS, OUR_DLL) if name in peers}
    headings = ["Figure", *ours, *peers, *(f"Best peer / {name}" for name in ours)]
    print("| " + " | ".join(headings) + " |")
    print("|---" * len(headings) + "|")
    for name in dict.fromkeys(name for figures in ours.values() for name in figures):
        scale, unit = (1e6, " (ms)") if name.endswith("/wall") or "first_frame" in name else (1, " (ns)")
        own, others = ([figures.get(name, []) for figures in side.values()] for side in (ours, peers))
        best = min((median(other) for other in others if other), default=0)
        ratios = [f"{best / median(values):.1f}x" if best and values and median(values) else "" for values in own]
        label = name if name.startswith("pipelines") else name + unit
        print("| " + " | ".join([label, *(cell(each, scale) for each in own + others), *ratios]) + " |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
