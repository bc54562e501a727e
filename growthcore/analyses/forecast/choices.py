"""What the user chose on the Forecast page. Projects store these fields by name."""

from dataclasses import dataclass, field
from itertools import chain

from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.text import say

# Larger numbers are slips of the finger, and would overflow the sums.
_LARGEST_AMOUNT = 1e15
_LARGEST_CV = 1e3


@dataclass(frozen=True)
class ForecastChoices:
    """What is None is chosen from the data."""

    target: float | None = None
    pond: str | None = None
    """The pond whose fan is drawn."""
    on: str | float | None = None
    """A date; or a time, where there are no dates."""
    stocked_on: str | None = None
    """The date of time 0, where the file has none."""
    grades: tuple[float, ...] = ()
    cv: float | None = None
    """Where the file shows no variation in size."""
    ended_too: bool = False
    monthly: tuple[float, ...] = ()
    """The usual °C from January to December."""
    warmer: float = 0.0
    alive: dict[str, float] = field(default_factory=dict)
    """The number in a pond at its latest sampling."""
    mortality: float | None = None
    """Percent a week."""
    fcr: float | None = None
    prices: tuple[tuple[float, float], ...] = ()
    """The size from which each grade starts, and its price for a kg."""
    feed_price: float | None = None
    daily_cost: float | None = None
    """Of keeping one pond, apart from feed."""

    def check(self) -> None:
        """Refuse assumptions that cannot be right."""
        amounts = (self.feed_price, self.daily_cost, self.fcr, self.mortality, *self.alive.values())
        given = [amount for amount in (*amounts, *chain(*self.prices)) if amount is not None]
        if (
            not all(0 <= amount < _LARGEST_AMOUNT for amount in given)
            or (self.mortality or 0) >= 100
        ):
            raise DataError(
                say(
                    "Counts, prices, costs and the FCR must be 0 or more, and mortality under 100%."
                )
            )
        if self.cv is not None and not 0 < self.cv < _LARGEST_CV:
            raise DataError(say("The size variation must be a percentage above 0."))
        if isinstance(self.on, str):
            iso_date(self.on)
        if len(dict(self.prices)) < len(self.prices):
            raise DataError(say("Two grades start at the same size. Give each size one price."))
