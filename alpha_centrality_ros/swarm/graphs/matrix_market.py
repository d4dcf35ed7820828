"""Matrix Market files, through SciPy."""

from __future__ import annotations

import io
import re

from scipy import sparse

from .. import limits
from ..problems import Problems
from .adjacency import from_matrix
from .graph import Graph
from .options import GraphOptions

_BANNER = re.compile(r"\s*%+\s*matrixmarket\s+matrix\s+(\w+)\s+(\w+)\s+([\w-]+)[^\n]*\n", re.I)
_SIZE = re.compile(r"^[ \t]*([^%\s][^\n]*)\n?", re.M)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FIELDS = ("pattern", "complex")  # an integer file may hold fractions, so the rest are read as real


def read_matrix_market(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read a square matrix. The rows are numbered from 1."""
    from scipy.io import mmread

    banner = _BANNER.match(text)
    size_line = banner and _SIZE.search(text, banner.end())
    if not banner or not size_line:
        raise problems.fatal(1, "Matrix Market starts with '%%MatrixMarket matrix ...' and a size")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    if not options.unweighted and (field == "complex" or symmetry not in ("general", "symmetric")):
        raise problems.fatal(1, f"a {field} {symmetry} matrix holds no weights; give --weight none")
    line, body = text.count("\n", 0, size_line.start()) + 1, text[size_line.end() :]
    size = _size(size_line[1], layout, line, problems)

    # SciPy's reader stops at the first odd character of a number, or at worst crashes.
    ends, value = r"\d{1,9}[ \t]+\d{1,9}" * (layout != "array"), _NUMBER * (field != "pattern")
    entry = r"[ \t]+".join(filter(None, (ends, value, value * (field == "complex"))))
    for bad in re.finditer(rf"^(?![ \t]*(?:{entry}|%.*)?[ \t]*$).*", body, re.M):
        problems.add(
            line + 1 + body.count("\n", 0, bad.start()), f"not a valid entry: {bad[0][:60]!r}"
        )
    body = re.sub(r"^[ \t]*(?:%.*)?\n|^[ \t]+|\+(?<![eE]\+)", "", body + "\n", flags=re.M)
    full = (
        size**2 if symmetry == "general" else size * (size + 1) // 2 - size * ("skew" in symmetry)
    )
    promised, found = full if layout == "array" else int(size_line[1].split()[2]), body.count("\n")
    if promised != found:
        problems.add(line, f"the file promises {promised} entries, but holds {found}")
    problems.check()
    head = f"%%MatrixMarket matrix {layout} {field if field in _FIELDS else 'real'} {symmetry}"
    try:
        entries = sparse.coo_matrix(mmread(io.BytesIO(f"{head}\n{size_line[1]}\n{body}".encode())))
    except (ValueError, IndexError, OverflowError) as error:
        cause = re.sub(r"^Line \d+: ", "", str(error))
        raise problems.fatal(0, f"not valid Matrix Market: {cause}") from None
    entries = abs(entries) if options.unweighted else entries
    return from_matrix("Matrix Market", [str(n + 1) for n in range(size)], entries, options)


def _size(text: str, layout: str, line: int, problems: Problems) -> int:
    wanted = 2 if layout == "array" else 3
    if not re.fullmatch(r"\s+".join([r"[0-9]{1,18}"] * wanted), text.strip()):
        raise problems.fatal(line, f"the size must be {wanted} whole numbers, not {text[:60]!r}")
    rows, columns, *entries = map(int, text.split())
    if rows != columns:
        raise problems.fatal(line, f"the matrix must be square, but is {rows} by {columns}")
    if rows > limits.ROBOTS or (entries or [rows**2])[0] > limits.WEIGHTS:
        raise problems.fatal(
            line,
            f"larger than the limits of {limits.ROBOTS:,} robots and {limits.WEIGHTS:,} weights",
        )
    return rows
