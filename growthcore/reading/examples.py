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
        say("Three feeds in twelve ponds. Which feed is best?"),
    ),
    Example(
        "simulated_tilapia_ponds.csv",
        say("Tilapia ponds"),
        say("Thirty ponds. Do density, manure and oxygen matter?"),
    ),
    Example(
        "simulated_seabass.csv",
        say("Seabass nursery"),
        say("Young fish, whose sizes differ more as they grow."),
    ),
    Example(
        "simulated_red_drum.csv",
        say("Red drum"),
        say("A wild fish that lives long. Does it ever stop growing?"),
    ),
    Example(
        "simulated_lysine_doses.csv",
        say("Lysine doses"),
        say("Six doses in eighteen tanks. How much is enough?"),
    ),
    Example(
        "simulated_trout_year.csv",
        say("Trout year"),
        say("Five crops in warm and cold seasons. When is the harvest?"),
    ),
    Example(
        "simulated_shrimp_farm.xlsx",
        say("Shrimp farm"),
        say("A whole farm, with its feed, harvests and prices."),
    ),
)
