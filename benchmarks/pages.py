"""The blocks of the manual that the benchmarks write: those between `<!-- NAME -->` and `<!-- end -->`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).parent.parent
WRONG = "**wrong**"

Row = list[str]
Blocks = dict[str, str]


def shown(rows: Iterable[Row]) -> list[Row]:
    """Print each row as it is measured."""
    return [print(*row, sep=" | ", flush=True) or row for row in rows]


def table(titles: Row, rows: Iterable[Row]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in [titles, *rows]]
    return "\n".join([lines[0], "|---" * len(titles) + "|", *lines[1:]])


def rewrite(blocks: Blocks, root: Path = ROOT) -> None:
    """A name that ends in .svg is a picture."""
    for name, text in blocks.items():
        if name.endswith(".svg"):
            (root / "docs" / "pictures" / name).write_text(text, "utf-8")
        elif not sum(_replace(page, name, text) for page in [root / "README.md", *root.glob("docs/*.md")]):
            raise LookupError(f"no page has a block <!-- {name} -->")


def _replace(page: Path, name: str, text: str) -> int:
    pattern = re.compile(rf"(<!-- {re.escape(name)} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    new, count = pattern.subn(lambda block: f"{block[1]}{text}\n", page.read_text("utf-8"))
    if count:
        page.write_text(new, "utf-8")
    return count
