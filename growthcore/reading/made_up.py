"""The names that we give to columns which a file does not head, as where each pond has a column.

They are English in the records and in a saved import, and are translated only where they are shown.
"""

from collections.abc import Collection

from growthcore.text import Text, say

_NAMES = (
    *(say("Pond"), say("Treatment"), say("Column"), say("Row"), say("Source")),
    *(say("Date"), say("Time"), say("Elapsed"), say("Size"), say("Class"), say("Count")),
)


def made_up_names(in_the_file: Collection[str], in_the_end: Collection[str]) -> tuple[Text, ...]:
    """Those of our names that a table gained as it was reshaped and joined."""
    return tuple(name for name in _NAMES if name in in_the_end and name not in in_the_file)
