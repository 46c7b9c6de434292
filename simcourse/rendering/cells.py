"""Turn a cell into blocks of HTML, and warn of whatever cannot be shown."""

import base64
import re
from functools import reduce
from html import escape
from itertools import zip_longest
from urllib.parse import unquote

import nh3
from bs4 import BeautifulSoup, Tag
from nbconvert.filters import strip_ansi
from nbformat import NotebookNode

from simcourse.references import References, is_remote
from simcourse.rendering.markdown import listing, to_html
from simcourse.widgets import is_control

_SVG = "image/svg+xml"
_PICTURES = (_SVG, "image/png", "image/jpeg", "image/gif", "image/webp")
_KNOWN = {*_PICTURES, "text/html", "text/markdown", "text/latex", "text/plain"}
_BLOCKS = re.compile(
    r"h\d|p|div|pre|table|[uod]l|blockquote|details|hr|figure|center|video|audio"
)
_MEDIA = "img, video, audio"
_LIVE = re.compile(r"<(script|iframe|object|embed|canvas)\b", re.I)
_STYLE_SHEET = re.compile(r"<style(?! scoped)[^>]*>\s*[^<\s]", re.I)
# What simcheck.yours prints speaks to a student who is running the notebook.
_WHOSE = re.compile(r"^Using the course's \w+ until .*\n", re.M)
_TAGS = nh3.ALLOWED_TAGS | {"video", "audio", "source", "tfoot"}
_TAGS |= {"font", "big", "progress"}
_NOT_TEXT = {"script", "style", "iframe", "template", "svg", "annotation"}
_ATTRIBUTES = {
    **nh3.ALLOWED_ATTRIBUTES,
    "*": {"align", "class", "id", "style", "title", "bgcolor", "width"},
    "font": {"color", "face", "size"},
    "ol": {"start", "reversed"},
    "progress": {"value", "max"},
    "a": {"href", "name"},
    "audio": {"src"},
    "video": {"src", "loop", "height"},
    "source": {"src", "type"},
}


class Renderer:
    """Renders one cell. Links keep their ``#section`` if the pages have sections."""

    def __init__(
        self, cell: NotebookNode, references: References, has_sections: bool = False
    ) -> None:
        self._cell = cell
        self._references = references
        self._has_sections = has_sections

    def source(self, language: str) -> list[Tag]:
        """Return the cell's text, or its code."""
        cell = self._cell
        if cell.cell_type == "markdown":
            return self._clean(to_html(cell.source))
        if cell.cell_type == "code":
            return parse(listing(cell.source, "code", language))
        is_for_another_format = {"format", "raw_mimetype"} & set(cell.metadata)
        return [] if is_for_another_format else parse(listing(cell.source, "printed"))

    def outputs(self) -> list[Tag]:
        """Return the stored outputs, without the controls that need a kernel."""
        outputs = self._cell.get("outputs", [])
        stored = [output for output in outputs if not is_control(output)]
        # The course's sliders are followed by the picture that they control.
        if any(
            is_control(output) and (after is None or "data" not in after)
            for output, after in zip_longest(outputs, outputs[1:])
        ):
            self._references.warn("a widget is left out: it needs a kernel")
        return [block for output in stored for block in self._output(output)]

    def _output(self, output: NotebookNode) -> list[Tag]:
        if output.output_type == "stream":
            return _printed(_WHOSE.sub("", output.text))
        if output.output_type == "error":
            return _printed(f"{output.ename}: {output.evalue}")
        data = output.data
        picture = next((kind for kind in _PICTURES if kind in data), None)
        html = data.get("text/html", "")
        # An interactive chart may come with a still picture of itself.
        if not (picture and _LIVE.search(html)) and (blocks := self._clean(html)):
            return blocks
        if "text/markdown" in data:
            return self._clean(to_html(data["text/markdown"]))
        if "text/latex" in data:
            return parse(f"<p>{escape(data['text/latex'])}</p>")
        if picture:
            details = output.metadata.get(picture)
            alt = details.get("alt") if isinstance(details, dict) else None
            alt = alt or output.metadata.get("alt") or data.get("text/plain")
            return parse(_figure(picture, data[picture], str(alt or "Figure")))
        if (foreign := sorted(set(data) - _KNOWN)) and not _LIVE.search(html):
            self._references.warn(
                f"an output of type {foreign[0]} is left out; store it as a picture"
            )
        return _printed(data.get("text/plain", ""))

    def _clean(self, html: str) -> list[Tag]:
        """Drop scripts and frames, as Jupyter does; embed pictures; mend links."""
        warn = self._references.warn
        html = _drawings_as_pictures(html.encode(errors="replace").decode())
        schemes = nh3.ALLOWED_URL_SCHEMES | {"attachment", "data"}
        html = re.sub(r"<input class=\"task-list[^>]*>", _tick_box, html)
        known = re.sub(r"</?([a-zA-Z]+)(\s[^<>]*)?>", _if_known, html)
        safe = nh3.clean(known, tags=_TAGS, attributes=_ATTRIBUTES, url_schemes=schemes)
        soup = BeautifulSoup(f"<div>{safe}</div>", "html.parser")
        if live := _LIVE.search(html):
            warn(
                f"its <{live[1].lower()}> is left out, so a chart or an animation "
                "may be missing; store it as a picture, a GIF or a video"
            )
        elif _STYLE_SHEET.search(html):
            warn("its <style> is left out, so colours may be missing")
        if soup.find(class_="mermaid"):
            warn("a Mermaid diagram is shown as its text; store it as a picture")
        for element in soup.find_all(("img", "video", "audio", "source", "a")):
            if element.name == "a":
                self._mend_link(element)
            else:
                self._embed(element)
        blocks = _top_level(soup)
        has_content = soup.select_one(f"{_MEDIA}, hr, [id]") or any(
            block.get_text().strip() or block.select_one(f"{_MEDIA}, [id], [name]")
            for block in blocks
        )
        return blocks if has_content else []

    def _mend_link(self, anchor: Tag) -> None:
        address = str(anchor.get("href", ""))
        file, hash_sign, section = address.partition("#")
        section = hash_sign + section if self._has_sections else ""
        if not address and self._has_sections:
            return  # a place to link to
        if is_remote(address) and not address.startswith("data:"):
            anchor["target"] = "_blank"
        elif sibling := self._references.export.link(address):
            anchor["href"] = sibling + section
        else:
            is_data = not (is_remote(address) or file.endswith(".ipynb"))
            if not (is_data and self._references.bring(file) if file else section):
                anchor.unwrap()

    def _embed(self, element: Tag) -> None:
        if element.name in ("video", "audio"):
            element["controls"] = ""
        address = str(element.get("src", ""))
        if address.startswith("data:") or (element.name != "img" and not address):
            return
        if address and (source := self._stored(address)):
            element["src"] = source
        else:
            element.replace_with(f"[{element.get('alt') or 'picture'}]")

    def _stored(self, address: str) -> str | None:
        attachments = self._cell.get("attachments", {})
        name = address.removeprefix("attachment:")
        bundle = attachments.get(name) or attachments.get(unquote(name))
        kinds = [kind for kind in bundle or () if kind.startswith("image/")]
        if address != name and kinds:
            return _data_address(kinds[0], bundle[kinds[0]])
        picture = self._references.picture(name)
        return picture and _data_address(*picture)


def parse(html: str) -> list[Tag]:
    """Return the blocks of HTML that is known to be safe."""
    return _top_level(BeautifulSoup(f"<div>{html}</div>", "html.parser"))


def _if_known(tag: re.Match[str]) -> str:
    """With a stray ``<path>`` or ``<mean>``, nh3 would drop the text after it too."""
    return tag[0] if tag[1].lower() in _TAGS | _NOT_TEXT else ""


def _tick_box(box: re.Match[str]) -> str:
    return "☑ " if "checked" in box[0] else "☐ "


def _drawings_as_pictures(html: str) -> str:
    """Put each ``<svg>`` in an ``<img>``, where it is whole and can run nothing."""
    pieces, done, start, depth = [], 0, 0, 0
    for tag in re.finditer(r"<svg\b[^<>]*(?<!/)>|(</svg>)", html):
        if not tag[1]:
            start, depth = start if depth else tag.start(), depth + 1
        elif depth and not (depth := depth - 1):
            drawing = _figure(_SVG, html[start : tag.end()], "Drawing")
            pieces += [html[done:start], drawing]
            done = tag.end()
    return "".join(pieces) + html[done:]


def _figure(kind: str, content: str, alt: str) -> str:
    address = escape(_data_address(kind, content))
    return f'<img class="figure" src="{address}" alt="{escape(alt)}">'


def _printed(text: str) -> list[Tag]:
    # A progress bar writes its line many times; only the last writing is seen.
    text = reduce(lambda done, more: done[:-1] + more, strip_ansi(text).split("\b"))
    lines = [line.rstrip("\r").split("\r")[-1] for line in text.split("\n")]
    return parse(listing("\n".join(lines), "printed"))


def _data_address(kind: str, content: str) -> str:
    if kind == _SVG and content.lstrip().startswith("<"):
        # In a page a drawing may leave out its namespaces; in a picture it may not.
        for name, space in [("xmlns", "2000/svg"), ("xmlns:xlink", "1999/xlink")]:
            if f"{name}=" not in content:
                declared = f'<svg {name}="http://www.w3.org/{space}"'
                content = content.replace("<svg", declared, 1)
        content = base64.b64encode(content.strip().encode(errors="replace")).decode()
    return f"data:{kind};base64,{''.join(content.split())}"


def _top_level(soup: BeautifulSoup) -> list[Tag]:
    """Return the blocks in the outer div, with loose text gathered in paragraphs."""
    blocks: list[Tag] = []
    paragraph = None
    for node in list(soup.contents[0].children):  # type: ignore[attr-defined]
        if isinstance(node, Tag) and (
            _BLOCKS.fullmatch(node.name) or "figure" in node.get_attribute_list("class")
        ):
            blocks.append(node)
            paragraph = None
        elif paragraph is not None or str(node).strip():
            if paragraph is None:
                paragraph = soup.new_tag("p")
                blocks.append(paragraph)
            paragraph.append(node)
    return [b for b in blocks if b.name != "p" or b.get_text().strip() or b.find(True)]
