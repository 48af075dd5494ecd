"""What a plan says about submitting and approving each month."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import Model, Moment
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words, msg


class MonthEnd(Model):
    enabled: Annotated[
        bool,
        Declared(
            Words("启用", "Enabled"),
            Words(
                "每月数据是否须由一人提交、另一人审核。",
                "Whether one person submits each month, and another approves it.",
            ),
        ),
    ] = False
    start: Annotated[
        Moment | None,
        Declared(
            Words("起始月份", "First month"),
            Words(
                "首个须审核的月份中的任意一天。启用时必填。",
                "Any day of the first month to approve. It is needed once month-end is enabled.",
            ),
            date_only=True,
        ),
    ] = Field(default=None, alias="from")
    submit_by: Annotated[
        int,
        Field(ge=1, le=28),
        Declared(
            Words("提交截止日", "Submit by"),
            Words(
                "次月几日之前（含当日）提交，1至28。",
                "The last day of the next month on which to submit, from 1 to 28.",
            ),
        ),
    ] = 10
    approve_by: Annotated[
        int,
        Field(ge=1, le=28),
        Declared(
            Words("审核截止日", "Approve by"),
            Words(
                "次月几日之前（含当日）审核，1至28，不早于提交截止日。",
                "The last day of the next month on which to approve, from 1 to 28, and not before "
                "the day to submit.",
            ),
        ),
    ] = 15

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.enabled and self.start is None:
            raise Invalid(
                msg("month-end has no first month"),
                msg("Give the first month to approve, as from: 2025-01-01."),
            )
        if self.approve_by < self.submit_by:
            raise Invalid(
                msg(
                    "approval is due on day {approval}, before submission on day {submission}",
                    approval=self.approve_by,
                    submission=self.submit_by,
                ),
                msg("Give a later day to approve by."),
            )
        return self
