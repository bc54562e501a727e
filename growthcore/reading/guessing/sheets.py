"""Which cells may hold the measurements: a sheet, its blocks, or the blocks of many sheets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from growthcore.errors import DataError
from growthcore.reading.building import headers, vocabulary
from growthcore.reading.building.files import Source
from growthcore.reading.building.ledger.naming import topic_named
from growthcore.reading.building.ledger.roles import FAMILY_OF_TOPIC
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.patterns import is_same_split
from growthcore.reading.guessing.profile import Field
from growthcore.reading.tables.blocks import HEADING, HEADINGS, SHEET, Block, is_like
from growthcore.reading.tables.book import only_on_hidden_sheets
from growthcore.reading.tables.table import SetAside, Table
from growthcore.reading.words import english

Alike = list[Block]
"""The blocks that have about the same headers."""

MOST_CELLS_SEARCHED = 300_000
"""A larger sheet is taken to be one table, and is not searched for blocks."""
# Limits that keep the search quick in a large workbook.
_MOST_SHEETS = 12
_MOST_SHEETS_OF_A_KIND = 2
_MOST_KINDS_GATHERED = 4
_MOST_KINDS_COMPARED = 50
_MOST_HEADERS = 100
_MOST_SHEET_NAMES = 9
_MOST_ROWS_COMPARED = 5_000
# A sheet is a copy if this share of its rows are on other sheets too.
_SHARE_COPIED = 0.8
# The names that a spreadsheet program gives its new sheets, which say nothing of a pond.
_UNNAMED_SHEET = re.compile(
    r"(?:sheet|table|hoja|planilha|plan|folha|feuil|feuille|tabelle|ark|sayfa|lembar|trang tính"
    r"|แผ่นงาน|แผ่น|工作表) ?\d+(?: \(\d+\))?",
    re.IGNORECASE,
)


class _Cells(NamedTuple):
    """A recipe that says which cells are read, and how many headed blocks that gathers."""

    recipe: Recipe
    blocks: int = 0


def proposals(source: Source, chosen: Recipe) -> list[LayoutCandidate]:
    """List the tables that may hold the measurements. Raise a DataError if there is none."""
    if chosen.sheet is None:
        _require_sizes_in_view(source, chosen)
    candidates = []
    errors = []
    for recipe, blocks in _likely_cells(source, chosen):
        try:
            table = source.table(recipe)
        except DataError as error:
            errors.append(error)
            continue
        hints = _hints_for_gathered(table) if recipe.headers else {}
        candidates.append(LayoutCandidate(table, replace(recipe, sheet=table.sheet), hints, blocks))
    if not candidates and not errors:
        return proposals(source, replace(chosen, sheet=source.sheets[0], every_sheet=False))
    if not candidates:
        raise errors[0]
    return candidates


def _require_sizes_in_view(source: Source, chosen: Recipe) -> None:
    """Raise a DataError if only hidden sheets, which are left out, could hold the sizes."""
    in_view = source.sheets_in_view(chosen)
    if in_view == source.sheets:
        return
    if not any(_may_hold_sizes(source, sheet, chosen) for sheet in in_view):
        refuse_hidden_sizes(source, chosen)


def refuse_hidden_sizes(source: Source, chosen: Recipe) -> None:
    """Where the visible sheets have no sizes, raise a DataError if a hidden one may have them."""
    hidden = source.book.hidden_sheets
    if with_sizes := [sheet for sheet in hidden if _may_hold_sizes(source, sheet, chosen)]:
        raise DataError(only_on_hidden_sheets(with_sizes))


def _may_hold_sizes(source: Source, sheet: str, chosen: Recipe) -> bool:
    """Whether a sheet has a table of numbers that is no log of water or feed."""
    try:
        blocks = source.book.blocks(sheet)
    except DataError:
        return False
    return any(
        block.may_hold_sizes
        and (chosen.size in block.headers or _names_a_size([block]) or not _is_a_log(block))
        for block in blocks
    )


def _likely_cells(source: Source, chosen: Recipe) -> Iterator[_Cells]:
    """Propose whole sheets first, and then blocks that are gathered into one table."""
    if chosen.headers or (chosen.headers == () and (chosen.sheet or not source.sheets)):
        yield _Cells(chosen)
        return
    sheets = _open_sheets(source, chosen)
    as_one_table = replace(chosen, headers=(), every_sheet=False)
    is_single = len(sheets) == 1
    if is_single:
        whole_sheet = replace(as_one_table, sheet=sheets[0])
        yield _Cells(whole_sheet)
        if chosen.headers == () or not _may_have_blocks(source, whole_sheet):
            return
    try:
        kinds = _kinds(source.book.all_blocks(tuple(sheets)))
    except DataError:
        return

    if not is_single:
        if chosen.size is None:
            sheets, kinds = _without_logs(sheets, kinds)
        must_gather = chosen.every_sheet and any(len(kind) > 1 for kind in kinds)
        if not must_gather:
            yield from (
                _Cells(replace(as_one_table, sheet=sheet))
                for sheet in _worth_reading(sheets, kinds, chosen)
            )
    if chosen.headers is None:
        gatherings = (
            _blocks_as_one_table(source, chosen, kind, kinds)
            for kind in kinds[:_MOST_KINDS_GATHERED]
        )
        yield from filter(None, gatherings)


def _joined_sheets(chosen: Recipe) -> set[str | None]:
    return {join.sheet for join in chosen.joins if not join.file}


def _open_sheets(source: Source, chosen: Recipe) -> list[str | None]:
    """List the sheet that the user chose, or else all that are neither hidden nor joined.

    A text file's is None.
    """
    sheets: list[str | None] = [
        sheet for sheet in source.sheets_in_view(chosen) if sheet not in _joined_sheets(chosen)
    ]
    if not sheets or (chosen.sheet and not chosen.every_sheet):
        return [chosen.sheet]
    return sheets


def _may_have_blocks(source: Source, recipe: Recipe) -> bool:
    """Whether a sheet is irregular enough to be worth searching for small tables."""
    try:
        table = source.table(recipe)
    except DataError:
        return True
    if (table.reasons == SetAside.REPEATED_HEADER).any():
        return True
    starts_at_the_top = table.index[0] <= 2
    has_no_gaps = table.index[-1] - table.index[0] < len(table.index)
    has_odd_headers = any(
        "(column " in name or name.startswith("Column ") for name in table.columns
    )
    if starts_at_the_top and has_no_gaps and not has_odd_headers:
        return False
    return source.book.grid(recipe.sheet).cells.size <= MOST_CELLS_SEARCHED


def _kinds(blocks: Iterable[Block]) -> list[Alike]:
    """Sort blocks by their headers. The kinds that name a size come first, and then the larger."""
    kinds: list[Alike] = []
    for block in blocks:
        for kind in kinds[:_MOST_KINDS_COMPARED]:
            if is_like(kind[0].headers, block.headers):
                kind.append(block)
                break
        else:
            kinds.append([block])
    return sorted(
        kinds, key=lambda kind: (not _names_a_size(kind), -sum(block.cells.size for block in kind))
    )


def _names_a_size(kind: Alike) -> bool:
    """Whether the blocks' headers, their headings or their sheets' names have a word for a size."""
    sheet_names = [block.sheet or "" for block in kind[:_MOST_SHEET_NAMES]]
    return _any_names_a_size(
        [*kind[0].headers[:_MOST_HEADERS], *kind[0].above.values(), *sheet_names]
    )


def _any_names_a_size(texts: Iterable[str]) -> bool:
    return any(vocabulary.size_score(english(text)) > vocabulary.UNIT_ONLY for text in texts)


def _without_logs(
    sheets: list[str | None], kinds: list[Alike]
) -> tuple[list[str | None], list[Alike]]:
    """Drop the tables of water, feed and deaths and their sheets, if another table names a size."""
    if not any(map(_names_a_size, kinds)):
        return sheets, kinds
    kept = [kind for kind in kinds if _names_a_size(kind) or not all(map(_is_a_log, kind))]
    only_logs = _sheets_of(kinds) - _sheets_of(kept)
    return [sheet for sheet in sheets if sheet not in only_logs], kept


def _is_a_log(block: Block) -> bool:
    titles = english(f"{block.sheet} {' '.join(block.above.values())}")
    are_readings = [bool(quantity(english(header))) for header in block.headers[:_MOST_HEADERS]]
    return bool(quantity(titles)) or sum(are_readings) >= len(are_readings) / 2


def _sheets_of(kinds: Iterable[Alike]) -> set[str | None]:
    return {block.sheet for kind in kinds for block in kind}


def _worth_reading(
    sheets: list[str | None], kinds: list[Alike], chosen: Recipe
) -> list[str | None]:
    """Pick the longest sheets of each kind, and those in which no block was made out."""
    likely: list[str | None] = []
    for kind in kinds:
        longest_first = sorted(kind, key=lambda block: -len(block.rows))
        its_sheets = list(dict.fromkeys(block.sheet for block in longest_first))
        of_sizes = [
            sheet for sheet in its_sheets if not quantity(english(sheet or ""))
        ] or its_sheets
        likely += of_sizes[: 1 if len(of_sizes) > _MOST_SHEETS else _MOST_SHEETS_OF_A_KIND]
    with_blocks = _sheets_of(kinds)
    likely += [sheet for sheet in sheets if sheet not in with_blocks]
    # A size that the user has named is sought on every sheet.
    if not chosen.size:
        likely = list(dict.fromkeys(likely))[:_MOST_SHEETS]
    return [sheet for sheet in sheets if sheet in likely]


def _blocks_as_one_table(
    source: Source, chosen: Recipe, kind: Alike, kinds: list[Alike]
) -> _Cells | None:
    """Propose one kind of block as a table, unless that would only be a whole sheet again."""
    blocks = _without_copies(_with_the_same_labels(_of_one_measure(_without_events(kind))))
    sheets = list(dict.fromkeys(block.sheet for block in blocks))
    recipe = replace(chosen, headers=kind[0].headers, sheet=sheets[0], every_sheet=False)
    if len(sheets) > 1 and not _joined_sheets(chosen):
        dropped = _sheets_of([kind]) - set(sheets)
        but_sheets = tuple(sheet for sheet in source.sheets if sheet in dropped)
        return _Cells(replace(recipe, every_sheet=True, but_sheets=but_sheets), len(blocks))

    on_the_sheet = [block for block in kind if block.sheet == recipe.sheet]
    if len(on_the_sheet) > 1:
        return _Cells(recipe, sum(bool(block.above) for block in on_the_sheet))
    if any(_says_when_or_where(name) or quantity(english(name)) for name in on_the_sheet[0].above):
        return _Cells(recipe, 1)
    shares_its_sheet = recipe.sheet in _sheets_of(other for other in kinds if other is not kind)
    return _Cells(recipe) if shares_its_sheet else None


def _says_when_or_where(header: str) -> bool:
    meaning = english(header)
    is_a_time = (
        vocabulary.time_score(meaning) or "date" in meaning or vocabulary.names_a_start(meaning)
    )
    return bool(is_a_time or vocabulary.is_label(meaning))


def _without_events(blocks: Alike) -> Alike:
    """Drop a sheet of harvests or the like, which has the samplings' headers and one of its own."""
    samplings = [block for block in blocks if topic_named(block.sheet or "") not in FAMILY_OF_TOPIC]
    their_headers = {header for block in samplings for header in block.headers}
    return [block for block in blocks if set(block.headers) <= their_headers] or blocks


def _of_one_measure(blocks: Alike) -> Alike:
    """Keep the blocks of weights, or else of lengths, where only titles say what they hold."""
    if _any_names_a_size(blocks[0].headers[:_MOST_HEADERS]):
        return blocks
    measures = [_measure_in_title(block) for block in blocks]
    wanted = next(
        (measure for measure in ("weight", "length", None) if measure in measures), measures[0]
    )
    return [block for block, measure in zip(blocks, measures, strict=True) if measure == wanted]


def _measure_in_title(block: Block) -> str | None:
    title = english(f"{block.sheet or ''} {block.above.get(HEADING, '')}")
    # A sheet called L1 or W2 is a pond or a week, so only a whole word names a size.
    names_a_size = any(
        len(word) > 2 and word in vocabulary.SIZE_WORDS for word in headers.words(title)
    )
    return headers.size_kind(title) if names_a_size else quantity(title)


def _with_the_same_labels(blocks: Alike) -> Alike:
    """Keep the blocks with the first one's times and labels.

    One of diets' means lacks the ponds.
    """

    def labels(block: Block) -> set[str]:
        meanings = [
            english(header)
            for header in block.headers[:_MOST_HEADERS]
            if _says_when_or_where(header)
        ]
        return {meaning for meaning in meanings if not any(map(str.isdigit, meaning))}

    wanted = labels(blocks[0])
    return [block for block in blocks if labels(block) == wanted]


def _without_copies(blocks: Alike) -> Alike:
    """Drop the sheets that only repeat the rows of shorter ones."""
    seen: set[tuple[str, ...]] = set()
    copies = set()
    for block in sorted(blocks, key=lambda block: len(block.rows)):
        rows = set(map(tuple, block.cells[block.header_rows : _MOST_ROWS_COMPARED]))
        # Fish of the same length are no copies, so short rows tell nothing.
        if len(block.headers) > 2 and len(rows & seen) > _SHARE_COPIED * len(rows):
            copies.add(block.sheet)
        seen |= rows
    return [block for block in blocks if block.sheet not in copies] or blocks


def _hints_for_gathered(table: Table) -> dict[str, str]:
    """Tell what the sheets' names and the headings stand for.

    Where both name the same ponds, the sheets' names are taken, and the headings are only remarks.
    """
    hints = what_they_name(table, [SHEET, HEADING])
    if SHEET not in table.columns:
        return hints
    sheet = Field(table.columns[SHEET], Recipe())
    headings = [Field(table.columns[name], Recipe()) for name in HEADINGS if name in table.columns]
    twins = [
        heading
        for heading in headings
        if heading.enclosure_score and is_same_split(heading.codes, sheet.codes)
    ]
    if not twins or not (SHEET in hints or sheet.enclosure_score):
        return hints
    if any(map(_UNNAMED_SHEET.fullmatch, sheet.column.cells.unique())):
        return hints
    remarks = {twin.name: "remark" for twin in twins}
    return hints | remarks | {SHEET: twins[0].column.meaning}


def what_they_name(table: Table, names: list[str]) -> dict[str, str]:
    """Tell what the added columns of sheets, headings or files stand for.

    If the table has a time of its own, they are ponds, or batches where it has ponds too.
    """
    fields = {name: Field(column, Recipe()) for name, column in table.columns.items()}
    if not any(
        field.time_score > vocabulary.RULED_OUT
        for name, field in fields.items()
        if name not in names
    ):
        return {}
    has_ponds = any(field.enclosure_score for field in fields.values())
    hints = {}
    for field in (fields[name] for name in names if name in fields):
        spells_times = field.as_time and field.as_time.time_score > vocabulary.RULED_OUT
        if not field.is_label and not spells_times:
            hints[field.name] = "batch" if has_ponds else "pond"
            has_ponds = True
    return hints
