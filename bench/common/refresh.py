"""Times a choice and the valid values after it, through the library."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from bench.common.instances import ROOT


def refresh_times(paths: Sequence[Path | str], most: int | None = None) -> list[dict[str, str]]:
    """The columns of bench/catalogs/configure.rs for each model, over at most so many choices."""
    command = ["cargo", "run", "--quiet", "--release", "--example", "configure", "--"]
    command += [f"--most={most}"] if most else []
    output = subprocess.check_output([*command, *paths], cwd=ROOT, text=True)
    header, *rows = (line.split("\t") for line in output.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]
