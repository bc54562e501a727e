"""An import in words."""

from collections.abc import Iterable

from growthcore.study.columns import some
from growthcore.study.findings import KINDS, Finding, counted
from growthcore.study.recipe import Recipe
from growthcore.study.study import Study
from growthcore.tables.grid import quoted
from growthcore.tables.table import PART
from growthcore.text import count, listed, number


def describe_import(recipe: Recipe, study: Study) -> list[str]:
    """Everything that was guessed, assumed, left out or found."""
    columns = f"{describe_columns(recipe)} {describe_rows(study)}"
    return [columns, *study.notes, *describe_findings(study)]


def describe_columns(recipe: Recipe) -> str:
    """A complete recipe in words."""
    time_unit = f"{recipe.time_unit}s" if recipe.time_unit else "unit not stated"
    parts = [
        f"time from {quoted(recipe.time or '')} ({time_unit})",
        f"{recipe.size_kind or 'size'} from {quoted(recipe.size or '')} "
        f"({recipe.size_unit or 'unit not stated'})",
    ]
    said = {(recipe.group,)}
    parts += [f"groups from {quoted(recipe.group)}"] if recipe.group else []
    roles = {"treatments": (recipe.treatment,), "ponds": recipe.pond, "tags": recipe.tag}
    for role, names in roles.items():
        if names and names[0] and names not in said:
            parts.append(f"{role} from {' with '.join(quoted(name or '') for name in names)}")
    return f"Read {listed(parts)}."


def describe_roles(recipe: Recipe) -> str:
    """The roles beyond time, size and group."""
    roles = {
        "Pond": recipe.pond,
        "Tag": recipe.tag,
        "Treatment": (recipe.treatment,),
        "Count": (recipe.count,),
        "Spread": (recipe.spread,),
        "Second size": (recipe.other_size,),
        "Covariates": recipe.covariates,
    }
    named = {role: [name for name in names or () if name] for role, names in roles.items()}
    return " ".join(f"{role}: {some(names, 4)}." for role, names in named.items() if names)


def describe_rows(study: Study) -> str:
    """How many rows are used, and how many are left out for each reason."""
    used = f"{count(len(study.measurements), 'row')} used"
    if len(study.excluded):
        used += f", {len(study.excluded):,} excluded by hand ({rows_named(study.excluded.index)})"
    if study.left_out.empty:
        return f"{used}."
    return f"{used}, {len(study.left_out):,} left out ({describe_left_out(study)})."


def rows_named(rows: Iterable[int], most: int = 3) -> str:
    """'rows 4, 9, 11 and 530 more'."""
    numbers = list(dict.fromkeys(row % PART for row in rows))
    more = [f"{len(numbers) - most:,} more"] if len(numbers) > most else []
    return f"row{'s' * (len(numbers) > 1)} {listed([*map(str, numbers[:most]), *more])}"


def describe_left_out(study: Study) -> str:
    """'no size: rows 4, 9 and 530 more; a total or a summary: row 90'."""
    reasons = study.left_out.iloc[:, 0]
    return "; ".join(
        f"{str(why)[0].lower()}{str(why)[1:]}: {rows_named(rows.index)}"
        for why, rows in reasons.groupby(reasons.to_numpy())
    )


def describe_findings(study: Study) -> list[str]:
    """A sentence each for the findings that are undecided, accepted and rejected."""
    leads = {
        None: "Data checks found, and nothing was changed for",
        True: "Data checks set aside or corrected",
        False: "Kept in spite of the data checks",
    }
    sentences = []
    for decision, lead in leads.items():
        by_kind: dict[str, list[Finding]] = {kind: [] for kind in KINDS}
        for finding in (f for f, decided in study.findings.items() if decided is decision):
            by_kind[finding.kind].append(finding)
        if parts := [
            f"{counted(kind, len(found))} ({rows_named(row for f in found for row in f.rows)})"
            for kind, found in by_kind.items()
            if found
        ]:
            sentences.append(f"{lead}: {listed(parts)}.")
    return sentences


def describe_study(study: Study) -> str:
    """'156 weights from 0.8 to 21 g, at 13 times over 84 days, in 3 groups.'"""
    rows, units = study.measurements, study.units
    sizes = f"{number(rows['size'].min(), 3)} to {number(rows['size'].max(), 3)} {units.size or ''}"
    span = number(rows["time"].max() - rows["time"].min(), 3)
    period = f" over {span} {units.time}{'s' * (span != '1')}" if units.time else ""
    groups = f", in {count(rows['group'].nunique(), 'group')}" if "group" in rows else ""
    return (
        f"{count(len(rows), units.noun)} from {sizes.strip()}, "
        f"at {count(rows['time'].nunique(), 'time')}{period}{groups}."
    )
