"""One form for every benchmark's output."""


def figure(what: str, value: float, unit: str = "") -> None:
    print(f"  {what:<58}{_number(value):>12} {unit}".rstrip(), flush=True)


def at_least(what: str, value: float, target: float, unit: str = "") -> None:
    _judged(what, value, unit, f"at least {target:g}", value >= target)


def at_most(what: str, value: float, target: float, unit: str = "") -> None:
    _judged(what, value, unit, f"at most {target:g}", value <= target)


def _judged(what: str, value: float, unit: str, target: str, holds: bool) -> None:
    figure(what, value, f"{unit:<6} target {target}: {'met' if holds else 'MISSED'}")


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
