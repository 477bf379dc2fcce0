"""Tables as text and as HTML."""

from html import escape
from textwrap import wrap
from typing import Any

import pyarrow as pa

MOST_HTML_ROWS = 30


def _cell(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else "" if value is None else str(value)


def as_text(heading: str, tables: list[pa.Table], note: str | None) -> str:
    return "\n".join([heading, "\n\n".join(map(_text_table, tables)), *wrap(note or "", 80)])


def _text_table(table: pa.Table) -> str:
    columns = [[name, *map(_cell, values)] for name, values in table.to_pydict().items()]
    padded = [[cell.rjust(max(map(len, cells))) for cell in cells] for cells in columns]
    return "\n".join("  ".join(row) for row in zip(*padded, strict=True))


def as_html(heading: str, tables: list[pa.Table], note: str | None) -> str:
    # These classes keep notebooks from reading a name with dollar signs as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><code>{escape(heading)}</code></p>'
        + "".join(map(_html_table, tables))
        + (f"<p>{escape(note)}</p>" if note else "")
        + "</div>"
    )


def _html_table(table: pa.Table) -> str:
    def row(tag: str, cells: Any) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(_cell(c))}</{tag}>" for c in cells) + "</tr>"

    body = "".join(row("td", values.values()) for values in table[:MOST_HTML_ROWS].to_pylist())
    rest = table.num_rows - MOST_HTML_ROWS
    more = f"<p>and {rest} more rows</p>" if rest > 0 else ""
    head = row("th", table.column_names)
    return f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{more}"
