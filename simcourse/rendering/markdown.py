"""Markdown to HTML in JupyterLab's way.

The mathematics is taken out first and put back last, so that no rule of Markdown
or HTML acts on it. nbconvert's patterns say what mathematics is.
"""

import re
from html import escape

import mistune
from mistune.util import striptags
from nbconvert.filters.markdown_mistune import MathInlineParser as Patterns
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import get_lexer_by_name
from pygments.util import ClassNotFound

_FENCE = re.compile(
    r"^[ \t>]*(?:[-*+] +|\d+\. +)?(`{3,}+(?![^\n]*`)|~{3,}+).*?(?:^[ \t>]*\1+ *$|\Z)",
    re.M | re.S,
)
_BLANK_LINE = re.compile(r"(\n[ \t>]*\n)")
_MATH = re.compile(
    "|".join(
        [
            r"(?P<code>(?<![`\\])(?P<ticks>`++)(?s:.+?)(?<!`)(?P=ticks)(?!`))",
            r"(?P<literal>@@\d+@@)",
            Patterns.BLOCK_MATH_TEX,
            Patterns.BLOCK_MATH_LATEX,
            Patterns.INLINE_MATH_TEX,
            Patterns.INLINE_MATH_LATEX,
            Patterns.LATEX_ENVIRONMENT,
        ]
    )
)
_DEFINES = re.compile(
    r"\\((re)?new(command|environment)|def|let|DeclareMathOperator|definecolor)\b"
)
_TABLE_RULE = re.compile(r"[ >]*\|( *:?-+:? *\|)+ *")
_DOLLAR = '<span class="dollar">$</span>'
_BAR = "@@bar@@"
_PLUGINS = [
    "strikethrough",
    "table",
    "mistune.plugins.table.table_in_list",
    "mistune.plugins.table.table_in_quote",
    "task_lists",
    "url",
]


class _Html(mistune.HTMLRenderer):
    """Leaves it to the sanitiser to judge addresses."""

    def safe_url(self, url: str) -> str:
        return escape(url)

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f'<img src="{escape(url)}" alt="{striptags(text)}">'

    def block_code(self, code: str, info: str | None = None) -> str:
        name = (info or "").strip().partition(" ")[0]
        return listing(code, "code mermaid" if name == "mermaid" else "code", name)

    def text(self, text: str) -> str:
        # A dollar that is still text here is money. MathJax pairs none across tags.
        return super().text(text).replace("$", _DOLLAR)


_render = mistune.create_markdown(renderer=_Html(escape=False), plugins=_PLUGINS)


def to_html(source: str) -> str:
    """Return the HTML of the text, with its mathematics left as TeX for MathJax."""
    text, formulas = _without_mathematics(source)

    def put_back(place: re.Match[str]) -> str:
        number = int(place[1])
        return escape(formulas[number]) if number < len(formulas) else place[0]

    # In Jupyter, MathJax takes a second backslash off a dollar.
    html = str(_render(text)).replace("\\" + _DOLLAR, _DOLLAR).replace(_BAR, "|")
    return re.sub(r"@@(\d{1,9})@@", put_back, html)


def definitions(source: str) -> list[str]:
    """Return the formulas of the text that define a macro, which others may use."""
    return list(filter(_DEFINES.search, _without_mathematics(source)[1]))


def listing(text: str, kind: str, language: str = "text") -> str:
    """Return preformatted text with an element a line, so that it can be cut."""
    if not text.strip():
        return ""
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = get_lexer_by_name("text")
    lines = highlight(text.rstrip(), lexer, HtmlFormatter(nowrap=True)).split("\n")[:-1]
    body = "".join(f'<span class="line">{line}\n</span>' for line in lines)
    return f'<pre class="{kind}">{body}</pre>'


def _with_even_rows(paragraph: str) -> str:
    """Fill up or cut a table's rows, as Jupyter does; mistune would see no table."""
    lines, width = paragraph.split("\n"), 0
    for place, line in enumerate(lines):
        before, *cells = re.split(r"(?<!\\)\|", re.sub(r"(?<!\\)\|\s*$", "", line))
        if not cells or before.strip("> "):
            width = 0
        elif width:
            # A bar in code is escaped for the table's sake only.
            cells = [cell.replace(r"\|", _BAR) for cell in cells] + [" "] * width
            lines[place] = "|".join([before, *cells[:width], ""])
        elif _TABLE_RULE.fullmatch(line):
            width = len(cells)
    return "\n".join(lines)


def _without_mathematics(source: str) -> tuple[str, list[str]]:
    formulas: list[str] = []

    def take_out(found: re.Match[str]) -> str:
        if found["code"] and "@@" not in found[0]:
            return found[0]
        if found["code"]:
            return re.sub(r"@@\d+@@", lambda inner: keep(inner[0]), found[0])
        formula = re.sub(r"\A\\(\\[([].*)\\(\\[])])\Z", r"\1\2", found[0], flags=re.S)
        if found.string.lstrip().startswith(">"):
            formula = re.sub(r"\n[ \t]*>", "\n", formula)
        return keep(formula)

    def keep(formula: str) -> str:
        formulas.append(formula)
        return f"@@{len(formulas) - 1}@@"

    def prose(text: str) -> str:
        # As in Jupyter, a formula ends within its paragraph.
        parts = (_MATH.sub(take_out, part) for part in _BLANK_LINE.split(text))
        return "".join(map(_with_even_rows, parts))

    pieces, start = [], 0
    for fence in _FENCE.finditer(source):
        pieces += [prose(source[start : fence.start()]), fence[0]]
        start = fence.end()
    return "".join([*pieces, prose(source[start:])]), formulas
