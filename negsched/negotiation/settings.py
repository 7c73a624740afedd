"""What a firm's private record keeps of its flags, so that a later check needs none."""

from datetime import datetime
from fractions import Fraction
from typing import Any, Self

from pydantic import BaseModel

from negsched.errors import InputError
from negsched.files.saved_plan.saved import SavedPlan
from negsched.model.instance import Instance
from negsched.model.shop import Shop
from negsched.negotiation.amounts import Amount


class FirmSettings(BaseModel):
    rate: Amount
    time_unit: str | None
    start: datetime | None
    shop: dict[str, Any]

    @classmethod
    def of(cls, own: Instance, firm: str) -> Self:
        rate, start = Fraction(getattr(own, f"{firm}_rate")), own.calendar.start if own.calendar else None
        return cls(rate=rate, time_unit=own.time_unit, start=start, shop=own.shop.to_dict())

    def as_plan(self, source: str, firm: str) -> SavedPlan:
        """Return a plan without rows, so that the settings apply to a book as any saved plan's do."""
        settings = {f"{firm}_rate": self.rate, "time_unit": self.time_unit, "start": self.start}
        try:
            return SavedPlan(source, "json", settings=settings, shop=Shop(**self.shop))
        except TypeError:
            raise InputError(f"{source}: the record beside it has a setting that no shop has") from None
