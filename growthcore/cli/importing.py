"""The options that say how to read a file, which every analysis shares."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, get_args

from growthcore.errors import DataError
from growthcore.project_file import SUFFIX
from growthcore.reading.building.files import Files
from growthcore.reading.building.recipe import NONE, Join, Layout, Recipe, SizeIs
from growthcore.reading.describing import describe_import
from growthcore.reading.import_state import ImportState
from growthcore.reading.loading import files_for, readings_of
from growthcore.reading.tables.dates import DateOrder
from growthcore.reading.tables.numbers import Decimal
from growthcore.reading.tables.reading import file_content
from growthcore.records.findings import KINDS
from growthcore.records.units import IN_CENTIMETRES, IN_GRAMS, PER_YEAR
from growthcore.text import count


def _filter(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError("write it as COLUMN=VALUE")
    return column, value


def time_or_date(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def add_import_arguments(parser: ArgumentParser, picks_one: bool = True) -> None:
    parser.add_argument("file", metavar="FILE", help="CSV, text or a workbook")
    columns = parser.add_argument_group("columns", "What is not named is guessed; '' means none.")
    for flag, text in {
        "--time": "ages, day numbers or dates",
        "--size": "lengths or weights",
        "--block": "the blocks that the ponds are laid out in",
        "--start": "stocking dates",
        "--count": "the number of animals behind each row",
        "--spread": "their SD, SE or CV",
    }.items():
        columns.add_argument(flag, metavar="COL", help=text)
    groups = columns.add_mutually_exclusive_group()
    groups.add_argument("--group", metavar="COL", help="take each of its values separately")
    groups.add_argument(
        "--no-group", dest="group", action="store_const", const=NONE, help="take all rows together"
    )
    for flag in ("--treatment", "--pond", "--tag"):
        columns.add_argument(
            flag, action="append", metavar="COL", help="repeat for several columns"
        )
    columns.add_argument("--time-unit", choices=PER_YEAR)
    columns.add_argument("--size-unit", choices=[*IN_CENTIMETRES, *IN_GRAMS])
    columns.add_argument("--size-is", choices=get_args(SizeIs))

    add = parser.add_argument_group("reading").add_argument
    add("--sheet", metavar="NAME")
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
    add("--import", dest="saved", metavar="IN.json", help="start from a saved import")
    if picks_one:
        add(
            "--reading", type=int, metavar="N", help="take and confirm the Nth of `growthcore read`"
        )
        add("--save-import", type=Path, metavar="OUT.json", help="save how the file was read")


def import_choices(arguments: Namespace) -> dict[str, Any]:
    choices: dict[str, Any] = {}
    for name in (field.name for field in fields(Recipe)):
        if (value := getattr(arguments, name, None)) is not None:
            choices[name] = tuple(filter(None, value)) if isinstance(value, list) else value
    if (named := choices.get("treatment")) is not None:
        choices["treatment"] = named[0] if named else NONE
        choices |= {"factors": named[1:]} if len(named) > 1 else {}
    for column, value in arguments.kept or ():
        only = choices.setdefault("only", {})
        only[column] = (*only.get(column, ()), value)
    return choices


def asked_for(arguments: Namespace) -> tuple[Files, Recipe]:
    if arguments.file.lower().endswith(SUFFIX):
        raise DataError("That is a project. Open it with `growthcore report`, or in the dashboard.")
    recipe = Recipe.from_json(file_content(arguments.saved)) if arguments.saved else Recipe()
    sheets = (Join(sheet=sheet) for sheet in arguments.join_sheet or ())
    recipe = replace(recipe, **import_choices(arguments), joins=(*recipe.joins, *sheets))
    return files_for(arguments.file, recipe, arguments.join or ())


def imported(arguments: Namespace) -> ImportState:
    files, recipe = asked_for(arguments)
    if arguments.reading is not None:
        readings = readings_of(files, recipe)
        if not 1 <= arguments.reading <= len(readings):
            raise DataError(
                f"The file has {count(len(readings), 'reading')}, so there is no reading "
                f"{arguments.reading}. `growthcore read` lists them."
            )
        recipe = replace(readings[arguments.reading - 1].recipe, doubts=())
    draft = ImportState.of(files, recipe)
    draft.finished()
    if arguments.save_import:
        write(arguments.save_import, draft.recipe.to_json().encode(), ".json", arguments)
    return draft


def how_it_was_read(draft: ImportState) -> list[str]:
    records = draft.finished()
    said = describe_import(draft.recipe, records)
    if records.doubts:
        said.insert(2, "Confirm it with --reading 1, or see the others with `growthcore read`.")
    return said


def write(
    path: Path, content: bytes, suffix: str, arguments: Namespace, make_folder: bool = False
) -> None:
    """Never over a file that is being read."""
    inputs = [arguments.file, *(arguments.join or ()), *(getattr(arguments, "newer", None) or ())]
    if not path.suffix.lower().startswith(suffix[:4]) or (
        path.exists() and any(map(path.samefile, inputs))
    ):
        raise DataError(f"That needs a name of its own that ends in {suffix}, not {path}.")
    try:
        if make_folder:
            path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise DataError(f"{path} cannot be written: {error.strerror}.") from None
