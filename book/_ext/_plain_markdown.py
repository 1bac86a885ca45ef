"""Write the prose of a resolved doctree as the Markdown that JupyterLab renders.

Sphinx has by then replaced references, citations and glued values with their text. Each kind of
node has a method of its name; any other kind is refused.
"""

import re
import textwrap
from collections.abc import Iterable
from html import escape
from pathlib import PurePosixPath
from urllib.parse import urljoin

from docutils import nodes
from sphinx.builders import Builder

_ENVIRONMENT = re.compile(r"\\begin\{(\w+\*?)\}(.*?)\\end\{\1\}")


class UnknownMarkup(Exception):
    """A construct that has no plain Markdown form."""

    def __init__(self, node: nodes.Element, name: str | None = None) -> None:
        super().__init__(name or " ".join([node.tagname, *node["classes"]]))
        self.node = node


def is_unseen(node: nodes.Node) -> bool:
    """Whether a node shows nothing where it stands.

    That is a label, a comment, a script that the theme appends, or the foot of the page: a
    notebook has each footnote next to the text that cites it.
    """
    script = isinstance(node, nodes.raw) and node.astext().lstrip().startswith(("<script", "<!--"))
    rule = isinstance(node, nodes.transition) and "footnotes" in node["classes"]
    hidden = nodes.Invisible | nodes.system_message | nodes.footnote
    return script or rule or isinstance(node, hidden)


def _escape(text: str) -> str:
    text = re.sub(r"[\\`*_<|~]|&(?=#?\w+;)", r"\\\g<0>", text.replace("\n", " "))
    # A bracket stays bare, because some viewers read an escaped one as the start of a formula.
    text = text.replace("](", "]&#40;")
    # MathJax pairs dollar signs even after Markdown has unescaped them, but not across elements.
    return text.replace("$", r"<span>\$</span>")


def _one_line(tex: str) -> str:
    """JupyterLab lifts formulas out first, so a second line would keep a quotation's ``>``."""
    return " ".join(re.sub(r"(?<!\\)%.*", "", tex).split())


def _hang(text: str, first: str, rest: str) -> str:
    head, *tail = text.split("\n")
    return "\n".join([first + head, *((rest + line).rstrip() for line in tail)])


def _quote(text: str) -> str:
    return _hang(text, "> ", "> ")


def _wrap(text: str, mark: str) -> str:
    return re.sub(r"\S(.*\S)?", lambda found: mark + found[0] + mark, text)


class PlainMarkdown:
    """The writer for one page.

    Links to other pages lead to ``site``. If that is empty, links to ``siblings``, the pages that
    also become notebooks, lead to those notebooks, and other links become plain text.
    """

    def __init__(self, builder: Builder, docname: str, siblings: Iterable[str], site: str) -> None:
        self.env = builder.env
        self.docname = docname
        self.site = site
        self.siblings = {
            builder.get_relative_uri(docname, other): f"{PurePosixPath(other).name}.ipynb"
            for other in siblings
            if other != docname
        }
        #: The anchors that the page links to, citations among them.
        self.anchors: set[str] = set()
        self._cited: list[nodes.footnote] = []

    def write(self, node: nodes.Node) -> str:
        if isinstance(node, nodes.Text):
            return _escape(node.astext())
        if is_unseen(node):
            return ""
        kind = "admonition" if isinstance(node, nodes.Admonition) else node.tagname
        if not hasattr(self, f"_{kind}"):
            raise UnknownMarkup(node)
        return getattr(self, f"_{kind}")(node)

    def line(self, node: nodes.Element) -> str:
        """Write the children of a node as running text."""
        return "".join(map(self.write, node.children))

    def blocks(self, children: Iterable[nodes.Node]) -> str:
        """Write nodes one below the other."""
        return "\n\n".join(filter(None, map(self.write, children)))

    def number(self, node: nodes.Element, kind: str) -> str:
        """Return the number that the site gives a figure, table, exercise or equation."""
        numbers = self.env.toc_fignumbers.get(self.docname, {}).get(kind, {})
        return ".".join(map(str, numbers.get(node["ids"][0], ()))) if node["ids"] else ""

    def caption(self, node: nodes.Element, kind: str, text: nodes.Element) -> str:
        """Write a caption after its bold label, such as "Fig. 3.1"."""
        number = self.number(node, kind)
        label = f"**{self.env.config.numfig_format[kind] % number}** " if number else ""
        return label + self.line(text).strip()

    def footnotes(self) -> str:
        """Write the footnotes that have been cited since the last call."""
        notes = []
        for note in self._cited:  # the list grows when one note cites another
            notes.append(_quote(f"<sup>{note[0].astext()}</sup> {self.blocks(note.children[1:])}"))
        self._cited.clear()
        return "\n\n".join(notes)

    # Running text

    _inline = line

    def _emphasis(self, node: nodes.Element) -> str:
        return _wrap(self.line(node), "*")

    def _strong(self, node: nodes.Element) -> str:
        return _wrap(self.line(node), "**")

    def _literal(self, node: nodes.Element) -> str:
        code = node.astext().replace("\n", " ")
        return f"`` {code} ``" if "`" in code else f"`{code}`"

    def _math(self, node: nodes.Element) -> str:
        return f"${_one_line(node.astext())}$"

    def _raw(self, node: nodes.Element) -> str:
        return node.astext().strip() if "html" in node["format"].split() else ""

    def _reference(self, node: nodes.Element) -> str:
        text, address = self.line(node), node.get("refuri", "")
        if re.match(r"https?:|mailto:", address):
            return f"[{text}](<{address}>)"
        page, _, anchor = address.partition("#")
        self.anchors.add(anchor or node.get("refid", ""))
        if page and self.site:
            return f"[{text}](<{urljoin(f'{self.site}/{self.docname}.html', address)}>)"
        return f"[{text}]({self.siblings[page]})" if page in self.siblings else text

    _number_reference = _reference

    def _footnote_reference(self, node: nodes.Element) -> str:
        page = node
        while page.parent is not None:
            page = page.parent
        for note in page.findall(nodes.footnote):
            if node.get("refid") in note["ids"] and note not in self._cited:
                self._cited.append(note)
        return f"<sup>{node.astext()}</sup>"

    def _download_reference(self, node: nodes.Element) -> str:
        text = _escape(node.astext())
        if "refuri" in node:
            return f"[{text}](<{node['refuri']}>)"
        if self.site and "filename" in node:
            text = f"[{text}](<{self.site}/_downloads/{node['filename']}>)"
        path = PurePosixPath(self.env.relfn2path(node["reftarget"], self.docname)[0])
        if path.is_relative_to("data"):
            return f'{text} (installed at `medtest.book.data_path("{path.relative_to("data")}")`)'
        return text if self.site else f"{text} (a download on this chapter's web page)"

    # Blocks

    def _paragraph(self, node: nodes.Element) -> str:
        # A first word such as "-" or "3." would start a list.
        return re.sub(r"^(\d+(?=[.)] )|(?=[-+] |[#>]))", r"\1\\", self.line(node).strip())

    def _math_block(self, node: nodes.Element) -> str:
        if node.get("nowrap"):
            raise UnknownMarkup(node, "a LaTeX environment outside $$")
        tex = _one_line(node.astext())
        if r"\\" in _ENVIRONMENT.sub("", tex):
            tex = rf"\begin{{aligned}} {tex} \end{{aligned}}"
        if node.get("number"):
            tex += rf" \tag{{{self.number(node, 'displaymath') or node['number']}}}"
        return f"$${tex}$$"

    def _literal_block(self, node: nodes.Element) -> str:
        code, language = node.astext().rstrip("\n"), node.get("language", "")
        if node.get("source", "").endswith(".py"):  # a literalinclude, perhaps of a method
            code, language = textwrap.dedent(code), "python"
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
        return f"{fence}{'' if language in ('default', 'none') else language}\n{code}\n{fence}"

    def _transition(self, node: nodes.Element) -> str:
        return "---"

    def _rubric(self, node: nodes.Element) -> str:
        return self._strong(node)

    def _block_quote(self, node: nodes.Element) -> str:
        return _quote(self.blocks(node.children))

    def _compound(self, node: nodes.Element) -> str:
        if "toctree-wrapper" not in node["classes"]:
            raise UnknownMarkup(node)
        return ""

    def _bullet_list(self, node: nodes.Element) -> str:
        return self._items(node, ["- "] * len(node))

    def _enumerated_list(self, node: nodes.Element) -> str:
        return self._items(node, [f"{node.get('start', 1) + i}. " for i in range(len(node))])

    def _items(self, node: nodes.Element, marks: list[str]) -> str:
        items = [
            _hang(self.blocks(item.children), mark, " " * len(mark))
            for item, mark in zip(node.children, marks, strict=True)
        ]
        return ("\n\n" if any("\n" in item for item in items) else "\n").join(items)

    def _definition_list(self, node: nodes.Element) -> str:
        return self.blocks(part for item in node.children for part in item.children)

    _term = _strong
    _definition = _block_quote

    def _table(self, node: nodes.Element) -> str:
        rows = list(node.findall(nodes.row))
        lines = [[self._entry(entry) for entry in row.children] for row in rows]
        if not isinstance(rows[0].parent, nodes.thead):
            lines.insert(0, [""] * len(rows[0]))
        rules = {"text-left": ":--", "text-center": ":-:", "text-right": "--:"}
        lines.insert(1, [rules.get("".join(entry["classes"]), ":--") for entry in rows[0]])
        table = "\n".join(f"| {' | '.join(line)} |" for line in lines)
        if isinstance(node[0], nodes.title):
            return f"{self.caption(node, 'table', node[0])}\n\n{table}"
        return table

    def _entry(self, node: nodes.Element) -> str:
        text = self.blocks(node.children).replace("\n\n", "<br>")
        if "\n" in text or node.get("morecols") or node.get("morerows"):
            raise UnknownMarkup(node, "a table cell that spans others or holds a block")
        for formula in map(self._math, node.findall(nodes.math)):
            text = text.replace(formula, formula.replace(r"\|", r"\Vert ").replace("|", r"\vert "))
        return re.sub(r"(?<!\\)\|", r"\\|", text)

    def _answer(self, node: nodes.Element) -> str:
        """Fold the reason under one answer to a question."""
        choice, *reason = node.children
        summary = f"<summary>{self._html(choice)}</summary>"
        return f"<details>{summary}\n\n{self.blocks(reason)}\n\n</details>"

    def _html(self, node: nodes.Node) -> str:
        """Write running text for a place where formulas are read, but Markdown is not."""
        if isinstance(node, nodes.Text):
            return escape(node.astext().replace("\n", " ")).replace("$", "<span>$</span>")
        if isinstance(node, nodes.math):
            return self._math(node)
        text = "".join(map(self._html, node.children))
        tag = {"literal": "code", "emphasis": "em", "strong": "strong"}.get(node.tagname)
        return f"<{tag}>{text}</{tag}>" if tag else text

    def _admonition(self, node: nodes.Element) -> str:
        """Quote a note or a theorem under its title. A folded note stays folded."""
        body = list(node.children)
        title = self.line(body.pop(0)).strip() if isinstance(body[0], nodes.title) else ""
        if "realtype" in node:
            label = f"{node['realtype'].title()} {self.number(node, node['countertype'])}".strip()
            # The paper's results open with their number, and the book's own with a name.
            joint = " " if re.match(r"[\d(]|[A-Z]\.\d|$", title) else ": "
            title, body = (label + joint + title).strip(), body[0].children
        elif "proof" in node["classes"] or node.tagname == "proof_node":
            return self.blocks(body)
        elif "dropdown" in node["classes"]:
            # Markdown is read inside these tags only after a blank line.
            summary = f"<summary>{escape(node[0].astext()) if title else 'More'}</summary>"
            return f"<details>{summary}\n\n{self.blocks(body)}\n\n</details>"
        return _quote(f"**{title or node.tagname.title()}**\n\n{self.blocks(body)}")
