"""Finding instances, reading their lists and keeping the files derived from them."""

import csv
import gzip
import hashlib
import lzma
import re
import tempfile
from collections.abc import Callable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / "target" / "bench-cache"
ENDING = re.compile(r"\.xml(\.xz|\.lzma|\.gz)?$")


class BenchError(Exception):
    """A fault that the user can mend, reported without a traceback."""


def find(folder: Path, ending: re.Pattern[str] = ENDING) -> dict[str, Path]:
    """The instances of a folder, by default those in XCSP3, by name without their endings."""
    files = [path for path in sorted(folder.iterdir()) if ending.search(path.name)]
    # A plain file sorts before its compressed twins, and so wins.
    return dict(sorted({ending.sub("", path.name): path for path in reversed(files)}.items()))


def words(text: str) -> list[str]:
    """The value of an option such as `--only A,B`."""
    return text.split(",")


def is_selected(name: str, patterns: Sequence[str]) -> bool:
    """Whether some shell pattern matches a part of the name. No pattern selects every name."""
    return not patterns or any(fnmatchcase(name, f"*{pattern}*") for pattern in patterns)


def read_tsv(path: Path, columns: Sequence[str]) -> list[dict[str, str]]:
    """The rows of a tab-separated file whose header has at least these columns."""
    data = path.read_bytes()
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    lines = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace").splitlines()
    rows = [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter="\t")]
    numbered = [(line, row) for line, row in enumerate(rows, 1) if any(row)]
    header = [name.lower() for name in numbered[0][1]] if numbered else []
    if not set(columns) <= set(header):
        raise BenchError(f"{path}: expected a header with {', '.join(columns)}, between tabs")
    for line, row in numbered[1:]:
        if len(row) != len(header):
            raise BenchError(f"{path}:{line}: expected {len(header)} cells, found {len(row)}")
    return [dict(zip(header, row, strict=True)) for _, row in numbered[1:]]


def cached(source: Path, ending: str, make: Callable[[], bytes], recipe: bytes = b"") -> Path:
    """A file derived from `source`, made again only when the source or the recipe changes."""
    digest = hashlib.sha256(source.read_bytes() + recipe).hexdigest()[:16]
    path = CACHE / f"{ENDING.sub('', source.name)}-{digest}{ending}"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        # An interrupted run must not leave half a file under the final name.
        with tempfile.TemporaryDirectory(dir=CACHE) as scratch:
            draft = Path(scratch) / path.name
            draft.write_bytes(make())
            draft.replace(path)
    return path


def uncompressed(path: Path) -> Path:
    """The instance as a plain file, so that no solver's time includes decompression."""
    if path.suffix not in (".xz", ".lzma", ".gz"):
        return path
    expand = gzip.decompress if path.suffix == ".gz" else lzma.decompress
    try:
        return cached(path, Path(path.stem).suffix, lambda: expand(path.read_bytes()))
    except (lzma.LZMAError, gzip.BadGzipFile, EOFError) as error:
        raise BenchError(f"{path}: {error}") from error
