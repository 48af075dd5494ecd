"""A mill with month-end, whose months are easily worked out by hand."""

from carbonmeter.changes import month_end
from carbonmeter.changes.month_review import OpenMonth
from carbonmeter.clock import now
from carbonmeter.site_data.months import month_states
from carbonmeter.site_data.snapshot import Authorship, writing
from tests.support.sites import Mill

SWITCH = "month_end: {enabled: true, from: 2025-01-01}\n"
PLAN = f"""\
format: 1
site: mill
standard: other-industry
effective_from: 2025-01-01
entity: {{name: 江畔纸业}}
products: [paper]
points:
  bills: {{name: 蒸汽, kind: amount, unit: GJ, every: 1 month}}
  paper: {{name: 成品纸, kind: amount, unit: t, every: 1 month}}
  oil: {{name: 柴油, kind: amount, unit: t, every: irregular}}
  carbon: {{name: 含碳量, kind: sample, unit: tC/t, every: irregular}}
sources:
  heat: {{name: 外购蒸汽, method: heat-purchased, heat: bills, factor: 0.1 tCO2/GJ}}
  engine: {{name: 柴油机, method: fuel-combustion, fuel: diesel, consumption: oil,
           carbon_content: carbon, oxidation: 100 %}}
{SWITCH}"""
NO_REASON = Authorship("li")
MARCH = "2025-03"
MARCH_TCO2E = 1300 * 0.1 + 30 * 0.8 * 44 / 12
"""218 t. Steam is 1000 GJ and 100 more for each month; the oil is all burned in March."""


class ReviewedSite(Mill):
    def step(self, step, author, comment="", month=MARCH, shown=None, **more):
        signer = month_end.Signer(Authorship(author, comment), shown, logged_in=True)
        with writing(self.database, self.site) as site_data:
            return getattr(month_end, f"{step}_month")(site_data, month, signer, **more)

    def sign(self, month=MARCH, comment=""):
        self.step("submit", "li", comment, month)
        return self.step("approve", "wang", month=month)

    def review(self, month=MARCH):
        with self.site_data() as site_data:
            return OpenMonth(site_data, month).review()

    def state(self, month=MARCH):
        with self.site_data() as site_data:
            return next(own for own in month_states(site_data, 2025, now()) if own.month == month)


class SignedMill(ReviewedSite):
    def __init__(self, database, plan=PLAN):
        super().__init__(database, plan)
        months = [(f"2025-{n:02}", n) for n in range(1, 13)]
        self.enter(
            ("bills", "2024-03", 900),
            *(("bills", month, 1000 + 100 * n) for month, n in months),
            *(("paper", month, 50 + n) for month, n in months),
            ("oil", "2025-03-10", 30),
            ("carbon", "2025-03-10", 0.8),
            weigh=False,
        )
