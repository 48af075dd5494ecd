"""An account and a token, as they are stored."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict

Role = Literal["viewer", "verifier", "editor", "admin"]


class Account(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    role: Role
    sites: list[str] | None
    """Null for all sites, also those still to come."""
    created: datetime

    @property
    def runs_everything(self) -> bool:
        return self.role == "admin" and self.sites is None


class Token(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    id: int
    user: str
    label: str
    role: Role
    """It never does more than its account may at the time."""
    created: datetime
    expires: datetime | None
    last_used: datetime | None
