"""Cut a resolved doctree into the cells of a notebook."""

import nbformat
from _install_cell import install_cell
from _plain_markdown import PlainMarkdown, is_unseen
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from sphinx_exercise.nodes import is_exercise_node, solution_node
from sphinxcontrib.bibtex.transforms import BibliographyTransform, node_text_transform

from medtest.book.interactive import Parts

PREFACE = """\
**A chapter of *{title}*, as a notebook.** The cell above installs what it needs.

The numbers in the text are those of the unchanged notebook. When you change a cell and run the \
notebook again, the outputs change and the text does not. Click a folded cell to open it."""
SIBLINGS = " Links to other chapters work when their notebooks are in this folder."

_FOLDED_INPUT = {"hide-input", "hide-cell", "remove-input"}


def is_code_cell(node: nodes.Node) -> bool:
    return isinstance(node, nodes.container) and node.get("nb_element") == "cell_code"


class NotebookCells:
    """The cells of one page. Code and outputs come from ``executed``, myst-nb's notebook.

    Every cell of a solution is tagged ``solution``, and its first also ``solution-heading``:
    ``tools/handouts.py`` relies on both.
    """

    def __init__(self, markdown: PlainMarkdown, executed: NotebookNode) -> None:
        self.markdown = markdown
        self.executed = executed
        self.env = markdown.env
        self.cells: list[NotebookNode] = []
        self._open = False  # whether more prose may join the last cell

    def notebook(self, doctree: nodes.document) -> NotebookNode:
        site = self.markdown.site
        preface = PREFACE.format(title=self.env.config.html_title) + ("" if site else SIBLINGS)
        self.cells = [new_markdown_cell(preface)]
        self._walk(doctree.children, depth=0)
        self._references()
        code = "\n".join(cell.source for cell in self.cells if cell.cell_type == "code")
        self.cells.insert(0, install_cell(code, site))
        # Stable ids, so that an unchanged chapter gives an unchanged file.
        for number, cell in enumerate(self.cells):
            cell.id = f"cell-{number}"
        kept = {"kernelspec": self.executed.metadata.kernelspec}
        notebook = new_notebook(cells=self.cells, metadata=kept)
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
        nbformat.validate(notebook)
        return notebook

    def _walk(self, children: list[nodes.Node], depth: int) -> None:
        for node in children:
            if isinstance(node, nodes.section):
                self._section(node, depth + 1)
            elif is_exercise_node(node):
                self._exercise(node, depth + 1)
            elif isinstance(node, solution_node):
                self._solution(node, depth + 2)
            elif is_code_cell(node):
                self._code(node)
            elif isinstance(node, nodes.container) and "interactive" in node["classes"]:
                self._interactive(node)
            else:
                self._prose(self.markdown.write(node))

    def _add(self, cell: NotebookNode) -> None:
        self.cells.append(cell)
        self._open = False

    def _prose(self, text: str) -> None:
        text = "\n\n".join(filter(None, [text, self.markdown.footnotes()]))
        if text and self._open:
            self.cells[-1].source += f"\n\n{text}"
        elif text:
            self.cells.append(new_markdown_cell(text))
            self._open = True

    def _heading(self, text: str, depth: int) -> None:
        self._open = False
        self._prose(f"{'#' * depth} {' '.join(text.split())}")

    def _section(self, node: nodes.section, depth: int) -> None:
        numbers = self.env.toc_secnumbers.get(self.markdown.docname, {})
        number = numbers.get("" if depth == 1 else f"#{node['ids'][0]}") or ()
        self._heading(f"{''.join(f'{n}.' for n in number)} {self.markdown.line(node[0])}", depth)
        self._walk(node.children[1:], depth)

    def _exercise(self, node: nodes.Element, depth: int) -> None:
        number = self.markdown.number(node, "exercise")
        label = self.env.config.numfig_format["exercise"] % number if number else ""
        self._heading(f"{label} {self.markdown.line(node[0])}", depth)
        self._walk(node[-1].children, depth)
        self._open = False

    def _solution(self, node: nodes.Element, depth: int) -> None:
        start = len(self.cells)
        self._heading(self.markdown.line(node[0]), depth)
        self._open = False  # a folded heading still shows the rest of its own cell
        self._walk(node[-1].children, depth)
        self._prose("*End of the solution.*")
        self._open = False
        for cell in self.cells[start:]:
            cell.metadata.setdefault("tags", []).append("solution")
        self.cells[start].metadata.tags.append("solution-heading")
        # JupyterLab folds everything up to the next heading, so fold only when one comes next.
        later = node.parent.children[node.parent.index(node) + 1 :]
        following = next((n for n in later if not is_unseen(n)), None)
        if following is None or isinstance(following, nodes.section) or is_exercise_node(following):
            self.cells[start].metadata["jp-MarkdownHeadingCollapsed"] = True

    def _code(self, node: nodes.container) -> None:
        original = self.executed.cells[node["cell_index"]]
        tags = set(original.metadata.get("tags", []))
        # Glue records are for the web page alone.
        outputs = [o for o in original.outputs if "scrapbook" not in o.get("metadata", {})]
        for output in outputs:
            output.get("metadata", {}).pop("narrow", None)  # so is the picture for a phone
        cell = new_code_cell(
            original.source,
            outputs=[] if "remove-output" in tags else outputs,
            execution_count=original.execution_count,
        )
        if tags & _FOLDED_INPUT:
            cell.metadata.jupyter = {"source_hidden": True}
        if "raises-exception" in tags:
            cell.metadata.tags = ["raises-exception"]
        self._add(cell)
        for figure in node.findall(nodes.figure):
            for caption in figure.findall(nodes.caption):
                self._prose(self.markdown.caption(figure, "figure", caption))
            for legend in figure.findall(nodes.legend):
                self._prose(self.markdown.blocks(legend.children))
        self._open = False

    def _interactive(self, node: nodes.container) -> None:
        name = node["classes"][1]
        source = f'from medtest.book import interactive\n\ninteractive.show("{name}")'
        output = new_output("display_data", data=Parts(name).output())
        self._add(new_code_cell(source, outputs=[output]))

    def _references(self) -> None:
        entries = [
            BibliographyTransform.backend.paragraph(citation.formatted_entry)
            for citation in self.env.get_domain("cite").citations
            if citation.citation_id in self.markdown.anchors
        ]
        if entries:
            self._heading("References", 2)
            for entry in entries:
                node_text_transform(entry)
            self._prose("\n".join(f"- {self.markdown.write(entry)}" for entry in entries))
