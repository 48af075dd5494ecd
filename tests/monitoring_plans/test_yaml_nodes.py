import random
import re

from monitoring_plans import yaml_nodes
from monitoring_plans.errors import PlanError
from monitoring_plans.yaml_text import read_yaml

TEXT = """points:
  a: {kind: rate, unit: "m3/h", range: [0, 1e3]}  # 注
  b:
    - at: 08:00
    -
"""
SLIPS = [*":,?-#\"'{}[]&*!|>%@\t\r\n \\\u3000\x85\u2028\ufeff", ": ", "- ", "\n ", "---", "&a "]


def read(text):
    try:
        return read_yaml(text, "plan.yaml")
    except PlanError as error:
        return str(error)


def test_the_fast_parser_is_used_only_where_it_reads_like_the_careful_one(monkeypatch):
    chance, texts = random.Random(1), []
    for _ in range(1000):
        place, slip = chance.randrange(len(TEXT)), "".join(chance.choices(SLIPS, k=2))
        texts.append(TEXT[:place] + slip[: chance.randint(1, 3)] + TEXT[place + 1 :])
    usual = list(map(read, texts))
    monkeypatch.setattr(yaml_nodes, "_READ_DIFFERENTLY", re.compile(""))
    assert list(map(read, texts)) == usual
