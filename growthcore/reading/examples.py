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

    @property
    def name(self) -> Text:
        """What the file is called once it is open, which says that it is simulated."""
        return say("{example} (simulated)", example=self.title)

    def source(self) -> Source:
        """Read the file."""
        return Source(str(self.name), self.path.read_bytes(), simulated=True)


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

_HEADERS = (
    say("Tank"),
    say("Lysine (%)"),
    say("Day"),
    say("Mean weight (g)"),
    say("Fish alive"),
    say("Feed (g)"),
    say("Temperature (C)"),
    say("Age (years)"),
    say("Length (in)"),
    say("Age (days)"),
    say("Total length (mm)"),
    say("Pond"),
    say("Treatment"),
    say("Date"),
    say("SD (g)"),
    say("Shrimp alive"),
    say("Feed (kg)"),
    say("Mean length (cm)"),
    say("Density (kg/m3)"),
    say("Area (m2)"),
    say("Manure (kg/ha/day)"),
    say("Morning oxygen (mg/L)"),
    say("Net yield (kg/ha)"),
    say("DOC"),
    say("ABW (g)"),
    say("PL stocked"),
    say("Area (ha)"),
    say("Dead"),
    say("Type"),
    say("Harvest (kg)"),
    say("Size (pcs/kg)"),
    say("Price per kg"),
    say("Feed price per kg"),
)
_SHEETS = (
    say("Samplings"),
    say("Stocking"),
    say("Feed"),
    say("Mortality"),
    say("Harvests"),
    say("Prices"),
)
_LABELS = (
    say("Standard feed"),
    say("High protein"),
    say("Low fishmeal"),
    say("Partial"),
    say("Final"),
    *(say("Raceway {letter}", letter=letter) for letter in "ABCDE"),
)
EXAMPLE_WORDS = (*_HEADERS, *_SHEETS, *_LABELS, *(example.name for example in EXAMPLES))
"""Every word in the examples' files, and their names. The files themselves stay English."""
