#!/usr/bin/env python3
"""Prints the table of docs/testing.md: each fidelity row that is less than exact on some driver."""

import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DRIVERS = ["lavapipe26", "floor", "swiftshader", "radv-shim", "nvk-shim", "anv-shim", "turnip-shim", "asahi-shim"]


def claims(driver: str) -> dict[str, str]:
    tool = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "debug/d3dstate"
    printed = subprocess.check_output([ROOT / "scripts/drivers.sh", driver, tool, "info", "--json"])
    return {row["feature"]: row["fidelity"] for row in json.loads(printed)["adapters"][0]["features"]}


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|")


def main() -> None:
    subprocess.run(["cargo", "build", "-q", "--bin", "d3dstate"], cwd=ROOT, check=True)
    columns = [claims(driver) for driver in DRIVERS]
    print_row(["Row", *(f"`{driver.removesuffix('-shim')}`" for driver in DRIVERS)])
    print("|---" * (len(DRIVERS) + 1) + "|")
    for feature in columns[0]:
        cells = [column[feature] for column in columns]
        if set(cells) != {"exact"}:
            print_row([f"`{feature}`", *cells])


if __name__ == "__main__":
    main()
