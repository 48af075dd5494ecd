"""What is to be read, and the limits of a probe that a server or a collector makes."""

from dataclasses import replace
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from carbonmeter.errors import BadField
from collector.drivers.probing import Display, Inquiry
from collector.probe import chosen_wirings
from collector.wiring import Wiring
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.loader import LARGEST_PLAN_MB, PlanText
from monitoring_plans.messages import msg, sentences
from monitoring_plans.plan import Plan
from monitoring_plans.text_files import MEGABYTE
from monitoring_plans.times import SECOND, Duration

MOST_POINTS = 200
LONGEST_WAIT_SECONDS = 45
LONGEST_TIMEOUT = Duration(10 * SECOND)
_USUAL_SECONDS = 30.0

Text = Annotated[str, Field(max_length=LARGEST_PLAN_MB * MEGABYTE)]
Name = Annotated[str, Field(max_length=1000)]


class ProbeRequest(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)

    text: Text
    """A plan. It needs no sources, and JSON is YAML too."""
    device: Name
    profiles: dict[Name, Text] = Field(default={}, max_length=200)
    points: list[Name] | None = Field(default=None, max_length=MOST_POINTS)
    """Those to read. All of the device's by default."""
    displays: dict[Name, Name] = Field(default={}, max_length=1)
    """A point's id, and the number on its meter's display with every digit."""
    browse: bool = True
    """Whether to list what else the device has."""
    within: Name | None = None
    """The node or the topic filter to list."""
    thorough: bool = False
    wait: float = Field(default=10, ge=0.1, le=LONGEST_WAIT_SECONDS)
    """How many seconds to listen to a device that sends by itself."""

    @property
    def written(self) -> PlanText:
        text = self.text.removeprefix("\ufeff").replace("\r\n", "\n")
        return PlanText(text, profiles=self.profiles)

    @property
    def seconds(self) -> float:
        """The longest that the reading may take."""
        return max(_USUAL_SECONDS, self.wait + 5)

    def wiring(self, plan: Plan) -> Wiring:
        try:
            [whole] = chosen_wirings(plan, self.device)
        except InputError as error:
            raise BadField("device", error.message) from None
        names = list(whole.points) if self.points is None else self.points
        check_points("points", names, list(whole.points))
        check_points("displays", list(self.displays), names)
        if len(names) > MOST_POINTS:
            told = msg("A probe reads up to {count} points. Name some.", count=MOST_POINTS)
            raise BadField("points", told)
        timeout = min(whole.device.timeout, LONGEST_TIMEOUT, key=lambda own: own.length)
        device = whole.device.model_copy(update={"timeout": timeout})
        return replace(whole, device=device, points={name: whole.points[name] for name in names})

    def inquiry(self) -> Inquiry:
        displays = parse_displays(self.displays)
        return Inquiry(self.thorough, self.wait, displays, self.browse, self.within)


def check_points(field: str, names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            unknown = msg("The probe reads no point {point!r}.", point=name[:100])
            raise BadField(field, sentences(unknown, suggest(name, known)))


def parse_displays(texts: dict[str, str], field: str = "displays") -> dict[str, Display]:
    try:
        return {name: Display.parse(text) for name, text in texts.items()}
    except InputError as error:
        raise BadField(field, error.message) from None
