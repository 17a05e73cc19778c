"""The manual does what it shows. MDDF names the command, unless it is on the PATH.

A `console` block is run and its output compared. Of an `sh` block, which shows no output, the
commands of mddf and MiniZinc must succeed, and the benchmarks must know their flags.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)

# What the reader is expected to bring.
OWN_FILES = {"model.mzn": "int: n; var 1..n: x; constraint x > 1;", "data.dzn": "n = 3;"}


@pytest.fixture
def shell(tmp_path):
    """Runs a command in a folder like the root of a checkout, and returns all that it prints."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "bench").symlink_to(ROOT / "bench")
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "mddf").symlink_to(Path(shutil.which(os.getenv("MDDF", "mddf"))).resolve())
    for name, text in OWN_FILES.items():
        (tmp_path / name).write_text(text)
    folders = [tmp_path / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    environment = {**os.environ, "HOME": tmp_path, "PATH": os.pathsep.join(map(str, folders))}

    def run(command):
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=tmp_path,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        return done.stdout

    return run


def has_commands(page):
    return re.search(r"^```(console|sh)$", page.read_text(), re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(has_commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run_as_shown(page, shell, tmp_path):
    for language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            (tmp_path / "model.py").write_text(text)
        elif language == "console":
            before, *examples = re.split(r"^\$ ", text, flags=re.MULTILINE)
            assert before == ""
            for command, _, shown in (each.partition("\n") for each in examples):
                assert shell(command) == shown, command
        elif language == "sh":
            for line in text.splitlines():
                if line.startswith("mddf serve "):
                    # It runs until it is told to end, which it does with status 0.
                    words = line.partition("#")[0]
                    assert shell(f"timeout --preserve-status 3 {words} --port 0").startswith("http")
                elif line.startswith(("mddf ", "minizinc ", "mkdir ")):
                    shell(line)
                elif line.startswith("python -m bench "):
                    usage = shell(" ".join([*line.split()[:4], "--help"]))
                    assert set(flags_in(line)) <= set(flags_in(usage)), line


def flags_in(text):
    return re.findall(r"--[\w-]+", text)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_example_files_exist(page):
    text = page.read_text()
    for path in re.findall(r"\bexamples/[\w./-]*[\w/]", text):
        assert (ROOT / path).exists(), path
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", text))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors_of(target), f"{path}#{anchor}"
