"""What a source's tonnes rest on, and how much of each point's time was captured."""

import numpy as np

from accounting.evaluation import Evaluation
from accounting.series import Code
from accounting.terms import Given

BASES = ("measured", "default", "substituted", "estimated")

_BASIS_OF = {
    Code.GAP: "substituted",
    Code.SAMPLE_MISSING: "substituted",
    Code.OVERRIDDEN: "substituted",
    Code.NOT_YET_DUE: "estimated",
}


def tonnes_by_basis(evaluation: Evaluation) -> dict[str, float]:
    """Unsigned tCO2e. Each tonne counts once, under the weakest thing that it rests on."""
    left = np.abs(np.nan_to_num(evaluation.tco2e))
    tonnes = dict.fromkeys(BASES, 0.0)
    for basis in ("substituted", "estimated"):
        for term, note, hours in evaluation.notes:
            if _BASIS_OF.get(note.code) == basis and note.rule != "default":
                part = np.minimum(
                    np.abs(np.nan_to_num(evaluation.effect(term, note))) * hours, left
                )
                tonnes[basis] += float(part.sum())
                left = left - part
    assumed = np.zeros(len(left), dtype=bool)
    for term, series in evaluation.leaves.items():
        if term.label and not term.label.prescribed:
            if isinstance(term, Given) and not (term.accumulates and term.value == 0):
                assumed[:] = True
            elif series.defaulted is not None:
                assumed |= series.defaulted
    return tonnes | {"default": float(left[assumed].sum()), "measured": float(left[~assumed].sum())}


def captured_hours(evaluation: Evaluation) -> dict[str, tuple[float, float]]:
    """By point: the hours that have its own data, and the hours that were due."""
    return {
        key: hours for series in evaluation.leaves.values() for key, hours in series.capture.items()
    }
