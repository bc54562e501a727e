"""The error that bad input raises."""

from growthcore.text import Text, verbatim


class DataError(ValueError):
    """The input cannot be used. The message names the cause and the cure."""

    def __init__(self, *message: Text) -> None:
        super().__init__(*message)


def message_of(error: DataError) -> Text:
    """An error's message in a form that can be translated. `str(error)` is always English."""
    if error.args and isinstance(error.args[0], Text):
        return error.args[0]
    return verbatim(str(error))
