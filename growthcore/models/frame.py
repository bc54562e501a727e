"""The constants that a curve takes from its data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Frame:
    """Where the data lies. Searches are scaled by it, so that units cannot matter."""

    first: float
    last: float
    scale: float
    """A large size of the data."""
    gap: float
    """The shortest step between two distinct times."""
    t1: float
    t2: float
    """t1 and t2 are the reference times of Schnute's and the Ratkowsky curves."""
    n: int
    """The number of distinct times."""
    year: float | None = None
    """One year in the data's time unit, if that is known."""

    @property
    def span(self) -> float:
        return self.last - self.first

    @property
    def steepest(self) -> float:
        """The rate × span beyond which a curve is a step between two neighbouring times."""
        return min(max(40 * self.span / self.gap, 100.0), 1e4)
