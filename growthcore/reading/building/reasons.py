"""The reasons for which a row is left out. Each is a label, which is shown beside the row."""

from growthcore.reading.tables.table import SetAside
from growthcore.text import Text, quoted, say

NO_SIZE = say("No size")
NO_TIME = say("No time")
SIZE_NOT_A_NUMBER = say("The size is not a number")
TIME_NOT_A_NUMBER = say("The time is not a number")
TIME_NOT_A_DATE = say("The time is not a date")
SIZE_IN_WRONG_UNIT = say("The size has the wrong kind of unit")
TIME_IN_WRONG_UNIT = say("The time has the wrong kind of unit")
NEGATIVE_SIZE = say("The size is negative")
MERGED_SIZE = say("The size is merged with the row above")
CARRIED_SIZE = say("The size is 0, or carried on from the last sampling")
TIME_IS_A_CODE = say("The time is a code for missing")
NO_COUNT = say("No count to go with the size")
ZERO_PER_WEIGHT = say("The count per weight is 0")
NO_STOCKING_DATE = say("No stocking date")
OUTSIDE_THE_PERIOD = say("Outside the chosen period")

BY_FINDING = {
    "duplicate": say("Data check: duplicate"),
    "impossible": say("Data check: impossible size"),
    "early": say("Data check: sampling before stocking"),
    "scale": say("Data check: likely slipped decimal or wrong unit"),
    "loss": say("Data check: the animal shrank a lot"),
    "outlier": say("Data check: sampling out of line"),
}
"""For a row that an accepted finding takes out, by the finding's kind."""

BY_TABLE = {
    SetAside.SUMMARY: say("A total or a summary"),
    SetAside.REPEATED_HEADER: say("Repeats the header"),
    SetAside.FOOTER: say("A signature or a remark under the table"),
}
"""For a row that was set aside as the table was read."""


def named_summary(column: str) -> Text:
    """Give the reason for a row that this column calls a mean or the like."""
    return say("A summary, by its name in {column}", column=quoted(column))


def filtered_out(column: str) -> Text:
    """Give the reason for a row that the user's filter on this column drops."""
    return say("Filtered out by {column}", column=quoted(column))
