"""What the user chose on the Forecast page. Projects store these fields by name."""

from dataclasses import dataclass, field
from itertools import chain

from growthcore.errors import DataError
from growthcore.records.dates import iso_date
from growthcore.records.ledger.crops import TypedStock
from growthcore.text import quoted, say, some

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
    """The number that was counted in a pond."""
    counted_on: dict[str, str | float] = field(default_factory=dict)
    """The date or the time of that count. With none, it is of the pond's latest sampling."""
    survival: float | None = None
    """In percent, so far, for the ponds that nobody has counted."""
    mortality: float | None = None
    """Percent a week."""
    fcr: float | None = None
    prices: tuple[tuple[float, float], ...] = ()
    """The size from which each grade starts, and its price for a kg."""
    prices_by_count: bool = False
    """Whether each grade is given by its count per kg, and not by its size."""
    feed_price: float | None = None
    daily_cost: float | None = None
    """Of keeping one pond, apart from feed."""
    partial_harvests: dict[str, tuple[str | float, float]] = field(default_factory=dict)
    """For a pond, the date or the time of a planned partial harvest, and the percent it takes."""

    @property
    def typed_stock(self) -> TypedStock:
        """What the ledger is told beyond the records."""
        self.check()
        return TypedStock(self.alive, self.counted_on, self.survival, self.mortality)

    def check_names(self, ponds: list[str]) -> None:
        """Refuse typed pond names that are not among these.

        A saved choice may outlive its pond, so projects are not checked in this way.
        """
        for name in (*self.alive, *self.partial_harvests, *filter(None, [self.pond])):
            if name not in ponds:
                message = say(
                    "No growing pond is called {name}. Choose {ponds}.",
                    name=quoted(name),
                    ponds=some(ponds, 12, "or"),
                )
                raise DataError(message)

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
        if self.survival is not None and not 0 < self.survival <= 100:
            raise DataError(say("The survival must be a percentage above 0, and at most 100."))
        if not all(0 < percent < 100 for _moment, percent in self.partial_harvests.values()):
            raise DataError(say("A partial harvest must take between 0 and 100% of the animals."))
        if self.prices_by_count and not all(count > 0 for count, _price in self.prices):
            raise DataError(say("A count per kg must be above 0."))
        planned = [moment for moment, _percent in self.partial_harvests.values()]
        for moment in (self.on, *self.counted_on.values(), *planned):
            if isinstance(moment, str):
                iso_date(moment)
            elif moment is not None and not abs(moment) < _LARGEST_AMOUNT:
                raise DataError(say("A time must be a number."))
        if len(dict(self.prices)) < len(self.prices):
            raise DataError(say("Two grades start at the same size. Give each size one price."))
