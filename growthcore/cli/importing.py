"""The options that say how to read a file, which every analysis shares."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Collection
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, get_args

from growthcore.errors import DataError
from growthcore.presenting.wording import in_the_words_of
from growthcore.project_file import SUFFIX
from growthcore.reading.building.files import Files
from growthcore.reading.building.ledger.roles import COLUMN_ROLES, TOPICS
from growthcore.reading.building.ledger.tables import ANY
from growthcore.reading.building.recipe import NONE, Join, Layout, Recipe, SizeIs
from growthcore.reading.describing import describe_doubts, describe_import
from growthcore.reading.farm_tables import require_named_exist
from growthcore.reading.import_state import ImportState
from growthcore.reading.loading import files_for, readings_of
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.reading import file_content
from growthcore.records.findings import KINDS
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR
from growthcore.text import render, say, say_plural


def _filter(text: str) -> tuple[str, str]:
    """Split the argument of --only into its column and its value."""
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as COLUMN=VALUE")
    return column, value


def name_and_number(text: str) -> tuple[str, float]:
    """Split NAME=NUMBER."""
    name, sign, value = text.rpartition("=")
    try:
        return name, float(value if sign else "")
    except ValueError:
        raise ArgumentTypeError(f"{text!r} needs = and then a number") from None


def _name_and_value(text: str) -> tuple[str, str]:
    """Split NAME=VALUE, where only the name can hold another =."""
    name, sign, value = text.rpartition("=")
    if not sign:
        raise ArgumentTypeError(f"{text!r} needs = and then a value")
    return name, value


def _one_of(choices: Collection[str]) -> Callable[[str], tuple[str, str]]:
    """Make a reader of NAME=VALUE that allows only these values."""

    def read(text: str) -> tuple[str, str]:
        name, value = _name_and_value(text)
        if value not in choices:
            raise ArgumentTypeError(f"after = it needs one of {', '.join(choices)}")
        return name, value

    return read


def _pond_and_moment(text: str) -> tuple[str, float | str]:
    pond, moment = _name_and_value(text)
    return pond, time_or_date(moment)


def time_or_date(text: str) -> float | str:
    """Read an argument as a number, or else leave it to be read as a date."""
    try:
        return float(text)
    except ValueError:
        return text


def add_import_arguments(parser: ArgumentParser, picks_one: bool = True) -> None:
    """Add the file and the options for reading it.

    `picks_one` is for a command that goes on with one reading, and can therefore save it.
    """
    parser.add_argument("file", metavar="FILE", help="CSV, text or a workbook")
    _add_column_arguments(parser)
    _add_reading_arguments(parser, picks_one)
    _add_farm_arguments(parser)


def _add_column_arguments(parser: ArgumentParser) -> None:
    columns = parser.add_argument_group("columns", "What is not named is guessed; '' means none.")
    add = columns.add_argument
    add("--time", metavar="COL", help="ages, day numbers or dates")
    add("--size", metavar="COL", help="lengths or weights")
    add("--sizes", nargs=2, metavar=("START", "END"), help="side by side, as in a tag file")
    between = columns.add_mutually_exclusive_group()
    between.add_argument("--interval", nargs=1, metavar="COL", help="the time between those two")
    between.add_argument("--dates", dest="interval", nargs=2, metavar=("START", "END"))
    add("--block", metavar="COL", help="the blocks that the ponds are laid out in")
    add("--start", metavar="COL", help="stocking dates")
    add("--count", metavar="COL", help="the number of animals behind each row")
    add("--spread", metavar="COL", help="their SD, SE or CV")
    groups = columns.add_mutually_exclusive_group()
    groups.add_argument("--group", metavar="COL", help="take each of its values separately")
    groups.add_argument(
        "--no-group", dest="group", action="store_const", const=NONE, help="take all rows together"
    )
    for flag in ("--treatment", "--pond", "--tag"):
        add(flag, action="append", metavar="COL", help="repeat for several columns")
    add("--time-unit", choices=PER_YEAR)
    add("--size-unit", choices=[*IN_CENTIMETRES, *IN_GRAMS])
    add("--size-is", choices=get_args(SizeIs))


def _add_reading_arguments(parser: ArgumentParser, picks_one: bool) -> None:
    add = parser.add_argument_group("reading").add_argument
    add("--sheet", metavar="NAME")
    add("--hidden-sheets", action="store_true", default=None, help="read hidden sheets too")
    add("--decimal", choices=get_args(Decimal), help="settles numbers like 1,250")
    add("--date-order", choices=get_args(DateOrder), help="settles 03/04/2025")
    add("--layout", choices=get_args(Layout))
    add("--duration", type=float, metavar="DAYS", help="between start and end sizes")
    add("--join", action="append", metavar="FILE", help="a stocking table, a log or more rows")
    add("--join-sheet", action="append", metavar="NAME", help="the same, from FILE's other sheets")
    add("--only", dest="kept", action="append", type=_filter, metavar="COL=VALUE")
    add("--since", type=time_or_date, metavar="TIME", help="a time, or a date as 2025-03-31")
    add("--until", type=time_or_date, metavar="TIME")
    add("--accept", dest="accepted", action="append", choices=[*KINDS, "all"], help="data checks")
    add("--reject", dest="rejected", action="append", choices=[*KINDS, "all"], help="keep as typed")
    add("--import", dest="saved", metavar="IN.json", help="start from a saved import")
    if picks_one:
        add(
            "--reading", type=int, metavar="N", help="take and confirm the Nth of `growthcore read`"
        )
        add("--save-import", type=Path, metavar="OUT.json", help="save how the file was read")


def _add_farm_arguments(parser: ArgumentParser) -> None:
    farm = parser.add_argument_group(
        "the farm's other records",
        f"A ROLE is one of: {', '.join(COLUMN_ROLES)}. A table HOLDS one of: {', '.join(TOPICS)}.",
    )
    add = partial(farm.add_argument, action="append")
    add("--role", type=_one_of(COLUMN_ROLES), metavar="[TABLE!]COL=ROLE", help="what a column is")
    add("--table", type=_one_of(TOPICS), metavar="TABLE=HOLDS", help="what a sheet or a file is")
    add_moment = partial(add, type=_pond_and_moment, metavar="POND=DATE")
    add_moment("--new-crop", dest="new_crops", help="a crop begins then")
    add_moment("--same-crop", dest="same_crops", help="no crop begins then")


def import_choices(arguments: Namespace) -> dict[str, Any]:
    """Give the fields of a recipe that the command line has set."""
    choices: dict[str, Any] = {}
    for field in fields(Recipe):
        value = getattr(arguments, field.name, None)
        if isinstance(value, list):
            # An empty name, as in --pond '', means that there is no such column.
            choices[field.name] = tuple(name for name in value if name)
        elif value is not None:
            choices[field.name] = value

    # The first --treatment is the main one, and any others are further factors.
    if (treatments := choices.get("treatment")) is not None:
        choices["treatment"] = treatments[0] if treatments else NONE
        if len(treatments) > 1:
            choices["factors"] = treatments[1:]
    if arguments.sizes:
        choices |= {"layout": "start_end", "stacked": tuple(arguments.sizes)}
    for column, value in arguments.kept or ():
        only = choices.setdefault("only", {})
        only[column] = (*only.get(column, ()), value)
    for name, role in arguments.role or ():
        table, sign, column = name.rpartition("!")
        choices.setdefault("column_roles", {}).setdefault(table if sign else ANY, {})[column] = role
    if arguments.table:
        choices["table_roles"] = dict(arguments.table)
    return choices


def asked_for(arguments: Namespace) -> tuple[Files, Recipe]:
    """Read the files that the command line names, and give the choices that it makes."""
    if arguments.file.lower().endswith(SUFFIX):
        raise DataError(
            say("That is a project. Open it with `growthcore report`, or in the dashboard.")
        )
    recipe = Recipe.from_json(file_content(arguments.saved)) if arguments.saved else Recipe()
    sheets = (Join(sheet=sheet) for sheet in arguments.join_sheet or ())
    recipe = replace(recipe, **import_choices(arguments), joins=(*recipe.joins, *sheets))
    return files_for(arguments.file, recipe, arguments.join or ())


def import_file(arguments: Namespace) -> ImportState:
    """Import the file as the command line asks, and save the import if it asks for that."""
    files, recipe = asked_for(arguments)
    if arguments.reading is not None:
        readings = readings_of(files, recipe)
        if not 1 <= arguments.reading <= len(readings):
            raise DataError(
                say_plural(
                    "The file has {n} reading, so there is no reading {wanted}. `growthcore read` "
                    "lists it.",
                    "The file has {n} readings, so there is no reading {wanted}. `growthcore "
                    "read` lists them.",
                    len(readings),
                    wanted=arguments.reading,
                )
            )
        recipe = replace(readings[arguments.reading - 1].recipe, doubts=())
    state = ImportState.of(files, recipe)
    state.finished()  # This raises the problem, if there is one.
    require_named_exist(state)
    if arguments.save_import:
        write(arguments.save_import, state.recipe.to_json().encode(), ".json", arguments)
    return state


def how_it_was_read(state: ImportState) -> str:
    """Tell what was guessed, assumed, left out or found, with how to settle any doubt."""
    records = state.finished()
    lines = describe_import(state.recipe, records)
    if questions := describe_doubts(records):
        advice = say("Confirm it with --reading 1, or see the others with `growthcore read`.")
        lines.insert(lines.index(questions[-1]) + 1, advice)
    if records.undecided:
        lines.append(say("Give --accept all to mend these, or --reject all to keep them as typed."))
    with in_the_words_of(records):
        return "\n".join(map(render, lines))


def write(
    path: Path, content: bytes, suffix: str, arguments: Namespace, make_folder: bool = False
) -> None:
    """Write an output file. Raise a DataError if its suffix is wrong or it is one of the inputs."""
    inputs = [arguments.file, *(arguments.join or ()), *(getattr(arguments, "newer", None) or ())]
    # Only three letters are compared, so that .htm passes for .html.
    has_suffix = path.suffix.lower().startswith(suffix[: len(".htm")])
    is_an_input = path.exists() and any(map(path.samefile, inputs))
    if not has_suffix or is_an_input:
        raise DataError(
            say(
                "That needs a name of its own that ends in {suffix}, not {path}.",
                suffix=suffix,
                path=str(path),
            )
        )
    try:
        if make_folder:
            path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise DataError(
            say("{path} cannot be written: {cause}.", path=str(path), cause=str(error.strerror))
        ) from None
