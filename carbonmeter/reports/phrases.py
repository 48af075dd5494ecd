"""The small phrases that every document needs, in its own language."""

from carbonmeter.vocabulary import unit_text
from monitoring_plans.messages import Language, Words

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Phrases:
    def __init__(self, language: Language) -> None:
        self.language = language

    def say(self, zh: str, en: str) -> str:
        return Words(zh, en).of(self.language)

    def unit(self, unit: str) -> str:
        return unit_text(unit, self.language)

    def bracketed(self, text: str, addition: str) -> str:
        return self.say(f"{text}（{addition}）", f"{text} ({addition})") if addition else text

    def short_month(self, number: int) -> str:
        return self.say(f"{number}月", _MONTHS[number - 1])

    def not_shown(self, count: int) -> str:
        return self.say(f"另有{count}项未在此列出。", f"{count} more are not shown here.")
