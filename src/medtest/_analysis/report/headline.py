"""The verdict in a line or two, with whatever weakens it."""

from medtest._analysis.findings import Analysis, OnePath, SeveralPaths, Verdict, verdicts
from medtest._analysis.report.wording import both_pvalues, few, p_equals, percent, route


def headline(r: OnePath) -> str:
    """Give the verdict on one path."""
    (verdict,) = verdicts([r], r.alpha)
    outcome = "rejects" if r.reject else "does not reject"
    text = (
        f"The {r.test} test {outcome} the hypothesis of no mediation at the {percent(r.alpha)} "
        f"level ({both_pvalues(verdict)})"
    )
    if verdict.only_augmentation:
        text += ", but only by the augmentation (the wedge): the LR test does not reject"
    return " ".join([f"{text}.", *second_opinion(r, [verdict])])


def several_headline(r: SeveralPaths) -> str:
    """Give the verdicts after Holm's adjustment."""
    found = verdicts(r.paths, r.alpha)
    rejected = [f"{route(r, v.path)} (adjusted {both_pvalues(v)})" for v in found if v.reject]
    text = (
        f"With Holm's adjustment, the {r.test} test rejects the hypothesis of no mediation at the "
        f"{percent(r.alpha)} level for {len(rejected)} of {len(found)} paths"
    )
    sentences = [f"{text}: {few(rejected)}." if rejected else f"{text}."]
    if weak := few(f"for the path {route(r, v.path)}" for v in found if v.only_augmentation):
        sentences.append(f"Only the augmentation (the wedge) rejects {weak}: the LR test does not.")
    return " ".join([*sentences, *second_opinion(r, found)])


def second_opinion(r: Analysis, found: list[Verdict], past: bool = False) -> list[str]:
    """Say when a rejection lacks the full support of the cautious analysis."""

    def where(verdict: Verdict, name: str, p: float | None) -> str:
        assert p is not None
        number = name + p_equals(p, r.alpha)
        if len(found) == 1:
            return f"({number})"
        return f"for the path {route(r, verdict.path)} (adjusted {number})"

    is_, does, agrees = ("was", "did", "agreed") if past else ("is", "does", "agrees")
    from_data = r.n_dropped is not None
    if from_data and any(v.reject and v.cautious_pvalue is None for v in found):
        return [f"This {is_} not checked by the cautious analysis, which could not be computed."]
    sentences = []
    if doubted := few(where(v, "", v.cautious_pvalue) for v in found if v.unconfirmed):
        sentences.append(
            f"An analysis with cautious standard errors {does} not reject {doubted}, so the "
            "finding is in doubt."
        )
    if weak := few(where(v, "LR ", v.cautious_lr_pvalue) for v in found if v.confirmed_by_wedge):
        sentences.append(
            f"An analysis with cautious standard errors {agrees} only by its wedge {weak}."
        )
    return sentences
