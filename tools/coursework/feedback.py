"""The text that goes back to one student."""

import textwrap

WIDTH = 88


def _indented(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="    ", subsequent_indent="    ")


def _question(label: str, key: dict, score: float, said: str) -> str:
    lines = [textwrap.fill(f"{label}. {key['ask']}", WIDTH), _indented(f"{score:g} of 1. {said}")]
    if not score:
        lines.append(_indented(f"The answer is {key['shown']}"))
        if isinstance(key["value"], str):
            lines.append(_indented(key["working"]))
        else:
            lines.append(textwrap.indent(key["working"], " " * 8))
    return "\n".join(lines)


def feedback_text(title: str, key: dict, marks, entered: dict[str, object]) -> str:
    """``entered`` holds the gradebook's cells, with whatever the teacher has put in them."""
    written = key["written"]
    summary = [title]
    if entered["Automatic"] is not None:
        summary.append(f"Lettered parts: {entered['Automatic']} of {len(key['answers'])}")
    if entered["Written"] is None:
        summary.append("Written answer: not marked yet")
    else:
        summary.append(f"Written answer: {entered['Written']} of {len(written['scheme'])}")
    summary += [f"{name}: {entered[name]}" for name in ("Adjustment", "Comment") if entered[name]]
    parts = ["\n".join(summary), *marks.notes]
    # A student who has no marks may yet hand in, and so is not shown the answers.
    if marks.scores:
        for label, answer in key["answers"].items():
            parts.append(_question(label, answer, marks.scores[label], marks.feedback[label]))
        parts += ["A model written answer:", _indented(written["model"])]
        parts.append("\n".join(_indented(f"One mark: {point}") for point in written["scheme"]))
    return "\n\n".join(parts) + "\n"
