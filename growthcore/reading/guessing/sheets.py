"""Which cells may hold the measurements: a sheet, its blocks, or the blocks of many sheets."""

from collections.abc import Iterator
from dataclasses import replace

from growthcore.errors import DataError
from growthcore.reading.building import headers
from growthcore.reading.building.files import Source
from growthcore.reading.building.quantities import quantity
from growthcore.reading.building.recipe import Recipe
from growthcore.reading.guessing import vocabulary
from growthcore.reading.guessing.layout_candidate import LayoutCandidate
from growthcore.reading.guessing.profile import Field
from growthcore.reading.tables.blocks import HEADING, SHEET, Block, is_like
from growthcore.reading.tables.table import SetAside, Table
from growthcore.reading.words import english

_MOST_SHEETS, _MOST_KINDS, _MOST_OF_A_KIND = 12, 4, 2
_MOST_CELLS_SEARCHED = 300_000


def proposals(source: Source, chosen: Recipe) -> list[LayoutCandidate]:
    """There is one at least, or a DataError."""
    shapes = []
    errors = []
    for recipe, blocks in _recipes(source, chosen):
        try:
            table = source.table(recipe)
        except DataError as error:
            errors.append(error)
            continue
        recipe = replace(recipe, sheet=table.sheet)
        hints = what_they_name(table, [SHEET, HEADING]) if recipe.headers else {}
        shapes.append(LayoutCandidate(table, recipe, hints, blocks))
    if not shapes and not errors:
        return proposals(source, replace(chosen, sheet=source.sheets[0], every_sheet=False))
    if not shapes:
        raise errors[0]
    return shapes


def _recipes(source: Source, chosen: Recipe) -> Iterator[tuple[Recipe, int]]:
    if chosen.headers or (chosen.headers == () and (chosen.sheet or not source.sheets)):
        yield chosen, 0
        return
    joined = {join.sheet for join in chosen.joins if not join.file}
    sheets: list[str | None] = [sheet for sheet in source.sheets if sheet not in joined]
    sheets = [chosen.sheet] if not sheets or (chosen.sheet and not chosen.every_sheet) else sheets
    is_alone = len(sheets) == 1
    plain = replace(chosen, headers=(), every_sheet=False)
    if is_alone:
        yield replace(plain, sheet=sheets[0]), 0
        if chosen.headers == () or not _may_have_blocks(source, replace(plain, sheet=sheets[0])):
            return
    try:
        kinds = _kinds(list(source.book.all_blocks(tuple(sheets))))
    except DataError:
        return
    passed_over = _logs(kinds) if chosen.size is None and not is_alone else []
    kinds = [kind for kind in kinds if kind not in passed_over]
    logs = {b.sheet for kind in passed_over for b in kind} - {b.sheet for k in kinds for b in k}
    sheets = [sheet for sheet in sheets if sheet not in logs]
    if not is_alone and not (chosen.every_sheet and any(len(kind) > 1 for kind in kinds)):
        for sheet in _worth_reading(sheets, kinds, chosen):
            yield replace(plain, sheet=sheet), 0
    for kind in kinds[:_MOST_KINDS] if chosen.headers is None else ():
        yield from _gatherings(source, chosen, kind, kinds, joined)


def _may_have_blocks(source: Source, recipe: Recipe) -> bool:
    try:
        table = source.table(recipe)
    except DataError:
        return True
    if (table.reasons == SetAside.REPEATED_HEADER).any():
        return True
    cells = source.book.grid(recipe.sheet).cells
    is_plain = table.index[0] <= 2 and table.index[-1] - table.index[0] < len(table.index)
    is_plain &= not any("(column " in name or name.startswith("Column ") for name in table.columns)
    return not is_plain and cells.size <= _MOST_CELLS_SEARCHED


def _kinds(blocks: list[Block]) -> list[list[Block]]:
    """The blocks that have the same headers, with those that may hold sizes first."""
    kinds: list[list[Block]] = []
    for block in blocks:
        kind = next((k for k in kinds[:50] if is_like(k[0].headers, block.headers)), None)
        kinds.append([block]) if kind is None else kind.append(block)
    return sorted(kinds, key=lambda kind: (-_promise(kind), -sum(b.cells.size for b in kind)))


def _promise(kind: list[Block]) -> int:
    texts = [*kind[0].headers[:100], *kind[0].above.values(), *(b.sheet or "" for b in kind[:9])]
    return int(any(vocabulary.size_score(english(text)) > vocabulary.UNIT_ONLY for text in texts))


def _logs(kinds: list[list[Block]]) -> list[list[Block]]:
    """The tables of water, feed and deaths, if there is another whose headers name a size."""

    def is_a_log(block: Block) -> bool:
        titles = english(f"{block.sheet} {' '.join(block.above.values())}")
        conditions = [bool(quantity(english(header))) for header in block.headers[:100]]
        return bool(quantity(titles)) or sum(conditions) >= len(conditions) / 2

    is_known = any(map(_promise, kinds))
    return [kind for kind in kinds if is_known and not _promise(kind) and all(map(is_a_log, kind))]


def _worth_reading(
    sheets: list[str | None], kinds: list[list[Block]], chosen: Recipe
) -> list[str | None]:
    """A few of each kind, and those in which no block was made out."""
    found = {block.sheet for kind in kinds for block in kind}
    likely: list[str | None] = []
    for kind in kinds:
        own = list(dict.fromkeys(b.sheet for b in sorted(kind, key=lambda b: -len(b.rows))))
        sizes = [sheet for sheet in own if not quantity(english(sheet or ""))] or own
        likely += sizes[: 1 if len(sizes) > _MOST_SHEETS else _MOST_OF_A_KIND]
    likely += [sheet for sheet in sheets if sheet not in found]
    likely = list(dict.fromkeys(likely))[: None if chosen.size else _MOST_SHEETS]
    return [sheet for sheet in sheets if sheet in likely]


def _gatherings(
    source: Source,
    chosen: Recipe,
    kind: list[Block],
    kinds: list[list[Block]],
    joined: set[str | None],
) -> Iterator[tuple[Recipe, int]]:
    recipe = replace(chosen, headers=kind[0].headers, sheet=kind[0].sheet, every_sheet=False)
    alike = _of_one_measure(kind)
    sheets = list(dict.fromkeys(block.sheet for block in alike))
    if len(sheets) > 1 and not joined:
        others = tuple(s for s in source.sheets if s in {b.sheet for b in kind} - set(sheets))
        yield replace(recipe, every_sheet=True, but_sheets=others, sheet=sheets[0]), len(alike)
        return
    own = [block for block in kind if block.sheet == sheets[0]]
    has_form = any(_says_when_or_where(name) or quantity(english(name)) for name in own[0].above)
    has_neighbours = any(
        b.sheet == sheets[0] for other in kinds if other is not kind for b in other
    )
    if len(own) > 1 or has_form or has_neighbours:
        headed = sum(bool(block.above) for block in own) if len(own) > 1 else has_form
        yield replace(recipe, sheet=sheets[0]), headed


def _says_when_or_where(header: str) -> bool:
    said = english(header)
    is_a_time = vocabulary.time_score(said) or "date" in said or vocabulary.names_a_start(said)
    return bool(is_a_time or vocabulary.is_label(said))


def _of_one_measure(kind: list[Block]) -> list[Block]:
    """Without sheets of another measure, and those that copy or sum up the others."""

    def measure(block: Block) -> str | None:
        said = english(f"{block.sheet or ''} {block.above.get(HEADING, '')}")
        is_long = any(len(w) > 2 and w in vocabulary.SIZE_WORDS for w in headers.words(said))
        return headers.size_kind(said) if is_long else quantity(said)

    names_a_size = any(vocabulary.size_score(english(h)) > 4 for h in kind[0].headers[:100])
    measures = [None if names_a_size else measure(block) for block in kind]
    wanted = next((each for each in ("weight", "length", None) if each in measures), measures[0])
    blocks = [block for block, each in zip(kind, measures, strict=True) if each == wanted]
    # A sheet of treatments' means lacks the column of ponds that the other sheets have.
    keys = [{english(h) for h in block.headers[:100] if _says_when_or_where(h)} for block in blocks]
    keys = [{key for key in each if not any(map(str.isdigit, key))} for each in keys]
    blocks = [block for block, own in zip(blocks, keys, strict=True) if own == keys[0]]
    seen: set[tuple[str, ...]] = set()
    copies = set()
    for block in sorted(blocks, key=lambda block: len(block.rows)):
        rows = set(map(tuple, block.cells[block.header_rows : 5_000]))
        # Fish of the same length are no copies, so short rows tell nothing.
        if len(block.headers) > 2 and len(rows & seen) > 0.8 * len(rows):
            copies.add(block.sheet)
        seen |= rows
    return [block for block in blocks if block.sheet not in copies] or blocks


def what_they_name(table: Table, names: list[str]) -> dict[str, str]:
    """Sheets, headings and files are ponds, or batches of ponds, if the table has its own time."""
    fields = {name: Field(column, Recipe()) for name, column in table.columns.items()}
    own = [field for name, field in fields.items() if name not in names]
    has_ponds = any(field.enclosure_score for field in fields.values())
    has_time = any(field.time_score > 1 for field in own)
    hints = {}
    for field in (fields[name] for name in names if name in fields):
        time = field.as_time
        if has_time and not field.is_label and not (time and time.time_score > 1):
            hints[field.name] = "batch" if has_ponds else "pond"
            has_ponds = True
    return hints
