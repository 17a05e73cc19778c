"""These tests need MiniZinc with Gecode. MDDF names the command, which is built if unset."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def mddf():
    if "MDDF" in os.environ:
        return str(Path(os.environ["MDDF"]).resolve())
    build = ["cargo", "build", "--bin", "mddf", "--message-format=json"]
    messages = map(json.loads, subprocess.check_output(build, cwd=ROOT).splitlines())
    return next(each["executable"] for each in messages if each.get("executable"))


@pytest.fixture(scope="session")
def solver_folder(mddf, tmp_path_factory):
    folder = tmp_path_factory.mktemp("my solvers")
    subprocess.run([mddf, "minizinc", "install", "--dir", folder], check=True)
    return folder


@pytest.fixture
def minizinc(solver_folder, tmp_path):
    """Runs the driver on a model, which is a path or text."""

    def run(model, *flags, solver="mddf", check=True):
        if isinstance(model, str):
            (tmp_path / "model.mzn").write_text(model)
            model = tmp_path / "model.mzn"
        done = subprocess.run(
            ["minizinc", "--solver", solver, *flags, model],
            env={**os.environ, "HOME": str(tmp_path), "MZN_SOLVER_PATH": str(solver_folder)},
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=60,
            check=False,
        )
        assert done.returncode == 0 or not check, done.stderr
        return done

    return run
