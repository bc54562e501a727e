"""`trial_table`: the table of growth performance that a feeding paper prints."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from growthcore.analyses.comparison.labels import in_order, letters
from growthcore.analyses.comparison.tested import AncovaResult, tukey
from growthcore.analyses.comparison.treatments import tested_by
from growthcore.analyses.comparison.trial import Trial
from growthcore.analyses.ponds.metrics import analyse_ponds, figures_between
from growthcore.arrays import Floats
from growthcore.errors import DataError
from growthcore.records.samplings import days_per_unit
from growthcore.text import number, titled

_RAISED = str.maketrans("abcdefghijkl", "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡ")
_MOST_COLUMNS = 24


def figures_of(trial: Trial, tested: AncovaResult) -> pd.DataFrame:
    """A row for each replicate, over the trial's period. Only what all of them have is kept."""
    design, units, records = tested.design, tested.units, trial.records
    first, last = (np.exp(design.of_ponds(design.outcomes.logs[:, at])) for at in (0, -1))
    days, per = (
        np.ptp(design.outcomes.times) * days_per_unit(records),
        "day" if units.time else "unit of time",
    )
    names = design.outcomes.plots.groupby("unit")["pond"].first()
    table = pd.DataFrame({"initial": first, "final": last, "gain": last - first}, list(names))
    table["sgr"] = 100 * np.log(last / first) / days
    if design.is_published:
        means = table.groupby(design.cell_names(design.outcomes.plots).to_numpy()).transform("mean")
        table["sgr"] = 100 * np.log(means["final"] / means["initial"]) / days
    with suppress(DataError):
        if not design.is_published and names.is_unique:
            more = _from_the_records(trial, tested).reindex(table.index)
            # The mean SGR of untagged animals is that of their geometric means.
            table["sgr"] += (100 * more.pop("evening") / days).fillna(0)
            table = table.join(more)
    titles = {
        "initial": titled(f"Initial {units.noun}", units.size),
        "final": titled(f"Final {units.noun}", units.size),
        "gain": titled("Gain", units.size),
        "sgr": f"SGR (%/{per})",
        "tgc": "TGC",
        "intake": "Feed intake (g each)",
        "fcr": "FCR",
        "survival": "Survival (%)",
        "cv": f"CV of final {units.noun} (%)",
        "condition": "Condition factor",
    }
    return table.reindex(columns=list(titles)).dropna(axis="columns").rename(columns=titles)


def _from_the_records(trial: Trial, tested: AncovaResult) -> pd.DataFrame:
    rows = trial.records.measurements
    rows = rows.assign(pond=rows[trial.replicate or "pond"].astype("str").astype("category"))
    figures = analyse_ponds(replace(trial.records, measurements=rows))
    table, used = figures.samplings, figures.records.measurements
    logs = np.log(used["size"].where(used["size"] > 0)).groupby(
        [used["pond"], used["time"]], observed=True
    )
    table = table.assign(
        skew=0.0
        if "count" in used
        else logs.mean().to_numpy() - np.log(table["size"].where(table["size"] > 0))
    )
    start, end = (
        table.loc[
            (table["time"] - time).abs().groupby(table["pond"], observed=True).idxmin()
        ].set_index("pond")
        for time in tested.design.outcomes.period
    )
    found = figures_between(figures.records, start, end)[
        ["tgc", "fcr", "survival", "cv", "condition"]
    ]
    found["intake"] = 1000 * (end["fed"] - start["fed"]) / ((start["alive"] + end["alive"]) / 2)
    found["evening"] = end["skew"] - start["skew"]
    return found.set_axis(found.index.astype(str))


def paper_table(trial: Trial) -> pd.DataFrame:
    """As text, with a column for each treatment. `attrs["methods"]` says what was done."""
    tested = tested_by(trial.replicated)
    design = tested.design
    ponds = design.outcomes.plots.groupby("unit").first()
    cells = design.cell_names(ponds).to_numpy()
    if len(set(cells)) > _MOST_COLUMNS:
        raise DataError(f"This table has room for {_MOST_COLUMNS} treatments. Filter them first.")
    order = sorted(
        in_order(cells), key=lambda cell: not cell.startswith(trial.replicated.reference)
    )
    figures = figures_of(trial, tested)
    rows = {
        str(title): _row(tested, values.to_numpy(), cells, order, at, trial.choices.pooled)
        for at, (title, values) in enumerate(figures.items())
    }
    rows |= _within(tested, figures.columns[1], order)
    table = pd.DataFrame.from_dict(rows, orient="index").fillna("")
    table.index.name = " × ".join(design.names[key] for key in design.cell_keys)
    table.attrs["methods"] = _methods(tested, trial.choices.pooled, pd.Series(cells).value_counts())
    return table


def _within(tested: AncovaResult, title: str, order: list[str]) -> dict[str, dict[str, str]]:
    """The final size of each sex, or whatever else varies within ponds."""
    design, rows = tested.design, {}
    plots = design.outcomes.plots
    for key in design.within:
        for level in in_order(plots[key])[:_MOST_COLUMNS]:
            own = plots.assign(size=np.exp(tested.end), cell=design.cell_names(plots))
            ponds = own[own[key] == level].groupby(["cell", "unit"])["size"].mean()
            each = ponds.groupby("cell").agg(["mean", "sem"]).reindex(order).dropna(how="all")
            rows[f"{title}, {level}"] = {
                str(cell): number(mean, 3) + (f" ± {number(se, 2)}" if se > 0 else "")
                for cell, mean, se in each.itertuples()
            }
    return rows


def _row(
    tested: AncovaResult, values: Floats, cells: np.ndarray, order: list[str], at: int, pooled: bool
) -> dict[str, str]:
    """The first is the initial size, and the second the final."""
    design, each = tested.design, pd.Series(values).groupby(cells)
    places = max(0, 2 - math.floor(math.log10(np.abs(values).mean() or 1)))
    places += int(0 < each.sem().median() < 3 * 0.1**places)
    row = {cell: f"{each.mean()[cell]:.{places}f}" for cell in order}
    # A paper's one SD is for the end, and the others cannot be worked out from it.
    if design.is_published and at != 1:
        return row
    is_logged = at == 1 and not design.is_published
    spread = np.repeat(
        np.log(values) if is_logged else values, design.outcomes.plots.groupby("unit").size()
    )
    marks = pd.Series("", order)
    with suppress(DataError):
        if design.factors:
            pairs = tukey(design.strata(spread, at > 0, cells=True)[0].means("cell"))
            if (pairs["p_adjusted"] < 0.05).any():
                marks = letters(order, pairs).str.translate(_RAISED)
    for cell in order:
        se = each.sem()[cell]
        row[cell] += ("" if pooled or math.isnan(se) else f" ± {se:.{places}f}") + marks[cell]
    if pooled:
        variance = np.square(values - each.transform("mean")).sum() / max(
            len(values) - len(order), 1
        )
        row["SEM"] = f"{math.sqrt(variance * (1 / each.size()).mean()):.{places + 1}f}"
    for term, test in (tested.terms if at == 1 else tested.terms_on(spread, at > 0)).items():
        if at == 1 or not set(term) & set(design.within):
            p = test["p"]
            row[f"p, {design.title(term)}"] = "< 0.001" if p < 0.001 else number(p, 2)
    return row


def _methods(tested: AncovaResult, pooled: bool, n: pd.Series) -> str:
    design, noun = tested.design, tested.units.noun
    each = f"{n.min()}" + f" to {n.max()}" * bool(n.max() > n.min())
    said = [
        f"Values are means of {each} {design.noun}s in each column, "
        + (
            "with the pooled standard error of a mean (SEM)."
            if pooled
            else "± their standard error."
        ),
        "Each row was tested by analysis of variance with type II sums of squares"
        + ", with blocks as a term" * bool(design.blocks)
        + f", in which each {design.noun} counts once.",
    ]
    if design.is_published:
        said.append("The tests were rebuilt from the means, SDs and numbers of replicates.")
    else:
        said.append(f"The final {noun} was tested as its logarithm.")
    if design.is_adjusted:
        said.append(
            f"The log of the initial {noun} was a covariate in all but its own row; "
            "the means shown are as measured."
        )
    if design.within:
        said.append(f"Factors within {design.noun}s were tested against the variation within them.")
    said.append("Means in a row that share no letter differ by Tukey's test (p < 0.05).")
    said.append(
        "SGR is 100·(ln final − ln initial)/days, on geometric means where "
        "single animals were measured."
    )
    return " ".join(said)
