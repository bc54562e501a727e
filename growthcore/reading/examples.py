"""The example files, all simulated by data/simulate.py."""

from dataclasses import dataclass
from pathlib import Path

from growthcore.reading.building.files import Source
from growthcore.text import Text, say

_PACKAGE = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Example:
    """An example file, and what it teaches."""

    file: str
    title: Text
    lesson: Text

    @property
    def path(self) -> Path:
        """Where the file is: inside an installed package, or else in the checkout."""
        installed = _PACKAGE / "_app" / "data"
        return (installed if installed.is_dir() else _PACKAGE.parent / "data") / self.file

    @property
    def key(self) -> str:
        """The example's name in a link."""
        return Path(self.file).stem.removeprefix("simulated_")

    def source(self) -> Source:
        """Read the file, under a name that says that it is simulated."""
        return Source(f"{self.title} (simulated)", self.path.read_bytes(), simulated=True)


EXAMPLES = (
    Example(
        "simulated_shrimp_ponds.csv",
        say("Shrimp ponds"),
        say("Three feeds in twelve ponds, harvested long before growth levels off."),
    ),
    Example(
        "simulated_tilapia_ponds.csv",
        say("Tilapia ponds"),
        say("Thirty ponds, sampled by date, that differ in density, manure and oxygen."),
    ),
    Example(
        "simulated_seabass.csv",
        say("Seabass nursery"),
        say("Sizes spread out as the fish grow, which calls for multiplicative error."),
    ),
    Example(
        "simulated_red_drum.csv",
        say("Red drum"),
        say("A long-lived wild fish that grows fast when young, and never quite stops."),
    ),
    Example(
        "simulated_lysine_doses.csv",
        say("Lysine doses"),
        say("Six doses in eighteen tanks: how much is enough?"),
    ),
    Example(
        "simulated_trout_year.csv",
        say("Trout year"),
        say("Five crops stocked in different seasons, where a winter looks like a maximum."),
    ),
    Example(
        "simulated_shrimp_farm.xlsx",
        say("Shrimp farm"),
        say("Twelve ponds, crop after crop, with feed, partial harvests and a price list."),
    ),
)
