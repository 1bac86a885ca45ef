"""The ``{question}`` directive: the reader picks an answer, and sees why it is right or wrong.

Each answer is an HTML ``details`` element, so it opens by keyboard or touch, needs no script, and
works in a downloaded notebook too. The quiz libraries for Jupyter Book all need JavaScript.
"""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.writers.html5 import HTML5Translator

RIGHT, WRONG = "Yes.", "No."


class answer(nodes.General, nodes.Element):
    """A ``choice``, followed by the paragraphs that say why it is right or wrong."""


class choice(nodes.General, nodes.TextElement):
    """The words that the reader picks."""


class Question(SphinxDirective):
    """The question's text, and then a list with one item for each answer."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        box = nodes.admonition(classes=["question"])
        self.set_source_info(box)
        self.state.nested_parse(self.content, self.content_offset, box)
        if len(box) < 2 or not isinstance(box[-1], nodes.bullet_list) or len(box[-1]) < 2:
            raise self.error("a question needs its text, and then a list of two or more answers")
        answers = [self.read_answer(item) for item in box.pop().children]
        if sum("right" in each["classes"] for each in answers) != 1:
            raise self.error(f'the reason of exactly one answer must open with "{RIGHT}"')
        box.insert(0, nodes.title(text="Question: pick an answer"))
        box.extend(answers)
        return [box]

    def read_answer(self, item: nodes.Element) -> answer:
        words, *reason = item.children
        opening = reason[0][0] if reason and reason[0].children else nodes.Text("")
        if not (isinstance(opening, nodes.Text) and opening.startswith((RIGHT, WRONG))):
            raise self.error(
                f'the answer "{words.astext()}" needs a second paragraph, '
                f'which opens with "{RIGHT}" or "{WRONG}"'
            )
        is_right = opening.startswith(RIGHT)
        verdict = RIGHT if is_right else WRONG
        rest = nodes.Text(opening.astext().removeprefix(verdict))
        reason[0].replace(opening, [nodes.strong(text=verdict), rest])
        classes = ["right" if is_right else "wrong"]
        return answer("", choice("", "", *words.children), *reason, classes=classes)


def open_answer(writer: HTML5Translator, node: answer) -> None:
    writer.body.append(f'<details class="answer {node["classes"][0]}">')


def close_answer(writer: HTML5Translator, node: answer) -> None:
    writer.body.append("</div></details>\n")


def open_choice(writer: HTML5Translator, node: choice) -> None:
    writer.body.append("<summary><span>")


def close_choice(writer: HTML5Translator, node: choice) -> None:
    writer.body.append('</span></summary><div class="reason">')


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("question", Question)
    app.add_node(answer, html=(open_answer, close_answer))
    app.add_node(choice, html=(open_choice, close_choice))
    app.add_css_file("questions.css", priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
