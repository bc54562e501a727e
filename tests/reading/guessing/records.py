"""A simulated farm, and the many ways in which people write one down."""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
import xlsxwriter


@dataclass
class Farm:
    animals: pd.DataFrame
    """diet, pond, day, date, fish, weight and length."""
    rng: np.random.Generator

    @property
    def means(self):
        means = self.animals.groupby(["diet", "pond", "day", "date"], as_index=False)
        return means[["weight", "length"]].mean().round(2)

    @property
    def dates(self):
        return sorted(set(self.animals["date"]))

    @property
    def days(self):
        return sorted(set(self.animals["day"]))

    def ponds(self):
        return self.means.groupby("pond")


def simulated_farm(seed):
    rng = np.random.default_rng(seed)
    each, fish = rng.integers(2, 4), rng.integers(6, 12)
    days = np.arange(rng.integers(5, 9)) * rng.choice([7, 14])
    start = date(2024, 11, 18) + timedelta(weeks=int(rng.integers(0, 4)))
    rows = []
    for pond in range(2 * each):
        pace = rng.normal(1 + 0.1 * (pond >= each), 0.04)
        own = rng.lognormal(0, 0.1, fish)
        for day in map(int, days):
            for n in range(fish):
                weight = (2 + 0.03 * pace * day) ** 3 * own[n] * rng.lognormal(0, 0.02)
                sizes = round(weight, 1), round((weight / 0.016) ** (1 / 3), 1)
                when = day, start + timedelta(day)
                rows.append(("AB"[pond // each], f"Pond {pond + 1}", *when, n + 1, *sizes))
    names = ["diet", "pond", "day", "date", "fish", "weight", "length"]
    return Farm(pd.DataFrame(rows, columns=names), rng)


def text(rows):
    content = io.StringIO()
    typed = ([f"{c:%d/%m/%Y}" if isinstance(c, date) else c for c in row] for row in rows)
    csv.writer(content).writerows(typed)
    return content.getvalue().encode()


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"default_date_format": "dd/mm/yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return content.getvalue()


def table(frame, **headers):
    return [list(headers.values()), *frame[list(headers)].to_numpy(dtype=object).tolist()]


def across(frame, rows, columns, values="weight"):
    wide = frame.pivot(index=rows, columns=columns, values=values).reset_index()
    return wide.to_numpy(dtype=object).tolist()


LAYOUTS = {}
"""Each gives a file, and the rows that it holds."""


def layout(write):
    LAYOUTS[write.__name__] = write
    return write


WEIGHT = {"weight": "Weight (g)"}


@layout
def plain(farm):
    return text(table(farm.animals, date="Date", pond="Pond", **WEIGHT)), farm.animals


@layout
def newest_first(farm):
    rows = farm.means.sort_values("day", ascending=False)
    return text(table(rows, date="Date", pond="Pond", **WEIGHT)), rows


@layout
def sheet_for_each_date(farm):
    sheets = {
        f"{day:%d %b %Y}": table(rows, pond="Tank", **WEIGHT)
        for day, rows in farm.animals.groupby("date")
    }
    return workbook({"Read me": [["Weighed in the morning"]], **sheets}), farm.animals


@layout
def sheet_for_each_week_with_a_column_for_each_pond(farm):
    ponds = sorted(set(farm.animals["pond"]))
    sheets = {
        f"Day {day}": [["Fish", *ponds], *across(rows, "fish", "pond")]
        for day, rows in farm.animals.groupby("day")
    }
    return workbook(sheets), farm.animals


@layout
def sheet_for_each_pond(farm):
    names = iter(["North", "South", "Mill", "Creek", "Old", "Dyke"])
    sheets = {next(names): table(rows, day="DOC", weight="ABW") for _, rows in farm.ponds()}
    return workbook(sheets), farm.means


@layout
def sheet_for_each_pond_under_a_form(farm):
    sheets = {
        f"Sheet{n}": [
            ["Sampling record"],
            ["Pond", pond, "", "Species", "Tilapia"],
            ["Stocked on", farm.dates[0], "", "Area (m2)", 400 + n],
            [],
            *table(rows, date="Date", **WEIGHT),
        ]
        for n, (pond, rows) in enumerate(farm.ponds())
    }
    return workbook(sheets), farm.means


@layout
def sheets_and_a_summary_that_repeats_them(farm):
    headers = {"date": "Date", "pond": "Pond", **WEIGHT}
    sheets = {pond: table(rows, **headers) for pond, rows in farm.ponds()}
    return workbook({**sheets, "All": table(farm.means, **headers)}), farm.means


@layout
def water_on_the_first_sheet(farm):
    water = [[day, 20 + day / 10, 7.5] for day in range(farm.days[-1])]
    growth = table(farm.means, day="Day", pond="Pond", **WEIGHT)
    return workbook({"Water": [["Day", "Temp", "pH"], *water], "Growth": growth}), farm.means


@layout
def form_above_the_table(farm):
    rows = farm.means.query("pond == 'Pond 1'")
    form = [["Farm:", "Green Lake"], ["Pond:", 7], ["Area (ha):", 0.4], ["Number stocked:", 50000]]
    form += [["Stocking date:", farm.dates[0]], ["Depth (m):", 1.2], ["Aerators:", 4], []]
    return text([*form, *table(rows, date="Date", **WEIGHT, length="Length (cm)")]), rows


@layout
def blocks_for_each_pond(farm):
    blocks = [[[pond], *table(rows, day="Day", **WEIGHT)] for pond, rows in farm.ponds()]
    return text([["Growth trial"], *(row for block in blocks for row in block)]), farm.means


@layout
def blocks_for_each_date_with_means(farm):
    rows = []
    for day, sample in farm.animals.groupby("date"):
        rows += [[f"Sampling {day:%d/%m/%Y}"], *table(sample, pond="Pond", **WEIGHT)]
        rows += [["Mean", round(sample["weight"].mean(), 2)], []]
    return text(rows), farm.animals


@layout
def blocks_side_by_side(farm):
    blocks = [[[pond, ""], *table(rows, date="Date", **WEIGHT)] for pond, rows in farm.ponds()]
    rows = [[cell for row in line for cell in row] for line in zip(*blocks, strict=True)]
    return workbook({"Growth": rows}), farm.means


@layout
def blocks_in_a_grid(farm):
    blocks = [[[pond, ""], *table(rows, day="Day", **WEIGHT)] for pond, rows in farm.ponds()]
    rows = []
    for left, right in zip(blocks[::2], blocks[1::2], strict=True):
        rows += [*([*a, "", *b] for a, b in zip(left, right, strict=True)), []]
    return workbook({"Growth": rows}), farm.means


@layout
def dates_over_two_measures(farm):
    top = ["", *(cell for day in farm.dates for cell in (day, ""))]
    names = ["Pond", *["Weight (g)", "Length (cm)"] * len(farm.dates)]
    rows = [[pond, *rows[["weight", "length"]].to_numpy().ravel()] for pond, rows in farm.ponds()]
    return workbook({"Growth": [top, names, *rows]}), farm.means


@layout
def diets_over_tanks(farm):
    ponds = farm.means.drop_duplicates("pond")
    top = ["", *("Diet " + ponds["diet"]).mask(ponds["diet"].duplicated(), "")]
    rows = [top, ["Day", *ponds["pond"]], *across(farm.means, "day", "pond")]
    return text(rows), farm.means.assign(treated=True)


@layout
def treatment_and_replicate_in_the_headers(farm):
    ponds = farm.means.drop_duplicates("pond")
    names = ponds["diet"].map({"A": "Control", "B": "Probiotic"})
    headers = [f"{n}-{r + 1}" for n, r in zip(names, ponds.groupby("diet").cumcount(), strict=True)]
    rows = [["Day", *headers], *across(farm.means, "day", "pond")]
    return text(rows), farm.means.assign(treated=True)


@layout
def animals_across(farm):
    rows = across(farm.animals, ["date", "pond"], "fish")
    numbers = range(1, len(rows[0]) - 1)
    summed = [[*row, round(np.mean(row[2:]), 2), round(np.std(row[2:]), 2)] for row in rows]
    return text([["Date", "Pond", *numbers, "Keskiarvo", "SD"], *summed]), farm.animals


@layout
def animals_across_as_numbered_weights(farm):
    rows = across(farm.animals, ["day", "pond"], "fish")
    return text(
        [["Day", "Tank", *(f"W{n}" for n in range(1, len(rows[0]) - 1))], *rows]
    ), farm.animals


@layout
def dates_across(farm):
    return text([["Pond", *farm.dates], *across(farm.means, "pond", "date")]), farm.means


@layout
def dates_across_with_no_year(farm):
    headers = [f"{day:%d-%b}" for day in farm.dates]
    return text([["Pond", *headers], *across(farm.means, "pond", "date")]), farm.means


@layout
def days_across_after_the_initial_weight(farm):
    headers = ["Initial", *(f"Day {day}" for day in farm.days[1:])]
    return text([["Pond", *headers], *across(farm.means, "pond", "day")]), farm.means


@layout
def measures_down(farm):
    rows = [["Pond", "Item", *farm.dates]]
    for pond, own in farm.ponds():
        rows += [[pond, "Feed (kg)", *(own["weight"] * 3.1).round(1)]]
        rows += [[pond, "Mean weight (g)", *own["weight"]], [pond, "Temp", *[28] * len(own)]]
    return text(rows), farm.means


@layout
def turned_on_its_side(farm):
    own = farm.means.query("pond == 'Pond 1'")
    rows = [
        ["Day", *own["day"]],
        ["Weight (g)", *own["weight"]],
        ["Survival (%)", *[98] * len(own)],
    ]
    return text(rows), own.assign(pond=None)


@layout
def variable_value_and_unit(farm):
    rows = [["Id", "Date", "Pond", "Variable", "Value", "Unit"]]
    for row in farm.animals.itertuples():
        rows.append([len(rows), row.date, row.pond, "weight", row.weight, "g"])
        rows.append([len(rows), row.date, row.pond, "length", row.length, "cm"])
    return text(rows), farm.animals


@layout
def repeated_groups_of_tagged_fish(farm):
    names = ["Date", "Length", "Weight"]
    headers = [f"{name} {n + 1}" for n in range(len(farm.days)) for name in names]
    rows = [
        [f"{pond[-1]}{fish:02}", pond, *own[["date", "length", "weight"]].to_numpy().ravel()]
        for (pond, fish), own in farm.animals.groupby(["pond", "fish"])
    ]
    return text([["Tag", "Pond", *headers], *rows]), farm.animals.assign(tagged=True)


@layout
def repeated_groups_under_the_same_headers(farm):
    rows = [[pond, *own[["date", "weight"]].to_numpy().ravel()] for pond, own in farm.ponds()]
    return text([["Pond", *["Date", "Weight (g)"] * len(farm.days)], *rows]), farm.means


@layout
def start_and_end_with_their_own_dates(farm):
    ends = farm.means[farm.means["day"].isin([0, farm.days[-1]])]
    rows = [
        [pond, *own[["date", "weight"]].to_numpy().ravel()] for pond, own in ends.groupby("pond")
    ]
    return text([["Pond", "Start date", "Start weight", "End date", "End weight"], *rows]), ends


def _classed(farm):
    return farm.animals.assign(weight=farm.animals["length"] // 1 + 0.5, pond=None)


@layout
def tallies_with_a_column_for_each_date(farm):
    fish = _classed(farm)
    counts = pd.crosstab(fish["weight"], fish["date"])
    rows = [[f"{mid - 0.5:g}-{mid + 0.5:g}", *n] for mid, n in counts.iterrows()]
    return text([["Length (cm)", *farm.dates], *rows]), fish


@layout
def tallies_with_a_column_for_each_class(farm):
    fish = _classed(farm)
    counts = pd.crosstab(fish["day"], fish["weight"])
    return text([["Day", *counts.columns], *([day, *n] for day, n in counts.iterrows())]), fish


@layout
def tallies_in_one_column(farm):
    fish = _classed(farm)
    counts = fish.groupby(["day", "weight"], as_index=False).size()
    return text(table(counts, day="Day", weight="Length class (cm)", size="Frequency")), fish


@layout
def mean_and_sd_in_one_cell(farm):
    rows = farm.means.assign(cell=farm.means["weight"].map("{:.2f} ± 0.35b".format))
    return text(table(rows, day="Day", pond="Tank", cell="Weight (g)")), rows


def _daily(farm, carried):
    rows = [["DOC", "Pond", "Feed (kg)", "Cum. feed", "ABW (g)", "Biomass (kg)"]]
    for pond, own in farm.ponds():
        weights, weight, total = dict(zip(own["day"], own["weight"], strict=True)), "", 0
        for day in range(farm.days[-1] + 3):
            weight, total = weights.get(day, weight if carried else ""), total + 5 + day
            rows.append([day, pond, 5 + day, total, weight, weight and round(weight * 40)])
    return text(rows), farm.means


@layout
def daily_log(farm):
    return _daily(farm, False)


@layout
def daily_log_with_the_weight_carried_on(farm):
    return _daily(farm, True)


@layout
def biomass_and_stock(farm):
    rows = farm.means.assign(alive=20_000 - 10 * farm.means["day"])
    rows = rows.assign(biomass=rows["weight"] * rows["alive"])
    return text(
        table(rows, day="Day", pond="Pond", alive="Number of fish", biomass="Biomass")
    ), rows


@layout
def units_in_a_column(farm):
    rows = farm.means.assign(unit=np.where(farm.means["day"] == farm.days[-1], "kg", "g"))
    rows = rows.assign(typed=rows["weight"] / np.where(rows["unit"] == "kg", 1000, 1))
    return text(table(rows, day="Day", pond="Pond", typed="Weight", unit="Unit")), rows


def _timed(farm, header, spell):
    rows = farm.means.assign(when=[spell(row) for row in farm.means.itertuples()])
    return text(table(rows, when=header, pond="Pond", **WEIGHT)), rows


for name, header, spell in [
    ("day_glued_on", "Sampling", lambda row: f"Day{row.day}"),
    ("a_letter_for_the_day", "Prélèvement", lambda row: f"J{row.day}"),
    ("padded_days", "Age", lambda row: f"{row.day:02}_days"),
    ("no_year", "Date", lambda row: f"{row.date:%b %d}"),
    ("no_year_in_figures", "Date", lambda row: f"{row.date:%d/%m}"),
    ("buddhist_years", "Date", lambda row: f"{row.date:%d/%m}/{row.date.year + 543}"),
    ("short_buddhist_years", "วันที่", lambda row: f"{row.date:%d/%m}/{row.date.year - 1957}"),
    ("chinese_dates", "日期", lambda row: f"{row.date.year}年{row.date.month}月{row.date.day}日"),
]:
    LAYOUTS[name] = lambda farm, header=header, spell=spell: _timed(farm, header, spell)


@layout
def year_and_week(farm):
    year, week, _ = zip(*(day.isocalendar() for day in farm.means["date"]), strict=True)
    rows = farm.means.assign(year=year, week=week)
    return text(table(rows, year="År", week="Uke", pond="Merd", weight="Snittvekt (g)")), rows


@layout
def week_of_the_year_alone(farm):
    rows = farm.means.assign(week=[day.isocalendar().week for day in farm.means["date"]])
    return text(table(rows, week="Week", pond="Cage", **WEIGHT)), rows


@layout
def a_date_dragged_down(farm):
    rows = farm.animals
    dragged = (rows["pond"] == "Pond 2") & (rows["day"] == farm.days[1])
    typed = [
        d + timedelta(int(n))
        for d, n in zip(rows["date"], dragged * (rows["fish"] - 1), strict=True)
    ]
    return text(table(rows.assign(typed=typed), typed="Date", pond="Pond", **WEIGHT)), rows


@layout
def names_typed_carelessly(farm):
    spell = [str, str, str, str.lower, str.upper, lambda name: name.replace(" ", "")]
    rows = farm.means
    typed = [spell[farm.rng.integers(len(spell))](name) for name in rows["pond"]]
    return text(table(rows.assign(typed=typed), day="Day", typed="Pond", **WEIGHT)), rows


@layout
def ponds_numbered_within_each_diet(farm):
    rows = farm.animals.assign(n=farm.animals.groupby("diet")["pond"].rank("dense").astype(int))
    headers = {"day": "Day", "diet": "Diet", "n": "Replicate", **WEIGHT}
    return text(table(rows, **headers)), rows.assign(treated=True)


@layout
def private_headers(farm):
    rows = farm.means.assign(n=farm.means["pond"].str[-1].astype(int) + 100)
    rows = rows.assign(t=farm.rng.normal(28, 1, len(rows)).round(1))
    return text(table(rows, n="k1", t="k2", weight="k3", day="k4")), rows


@layout
def private_headers_with_feed_and_biomass(farm):
    rows = farm.means.assign(alive=(20 - farm.means["day"] / 30 - farm.means.index / 9).round(2))
    rows = rows.assign(feed=farm.rng.uniform(20, 60, len(rows)).round(1))
    rows = rows.assign(total=rows.groupby("pond")["feed"].cumsum().round(1))
    rows = rows.assign(biomass=(rows["weight"] * rows["alive"]).round(1))
    names = ["pond", "day", "feed", "total", "biomass", "alive", "weight"]
    return text(table(rows, **{name: f"q{name[::-1]}" for name in names})), rows


@layout
def sections_under_one_header(farm):
    rows = [["Day", "Weight (g)"]]
    for pond, own in farm.ponds():
        rows += [[pond], *table(own, day="Day", **WEIGHT)[1:]]
    return text(rows), farm.means


@layout
def headings_that_name_pond_and_diet(farm):
    rows = []
    for pond, own in farm.ponds():
        rows += [[f"{pond} - Feed {own['diet'].iloc[0]}"], *table(own, day="Day", **WEIGHT), []]
    return text(rows), farm.means.assign(treated=True)


@layout
def parts_beside_the_whole(farm):
    rows = farm.animals.assign(meat=(0.3 * farm.animals["weight"]).round(2))
    rows["shell"] = (rows["weight"] * farm.rng.uniform(0.5, 0.6, len(rows))).round(2)
    parts = {"meat": "Meat weight (g)", "shell": "Shell weight (g)", "weight": "Whole weight (g)"}
    return text(table(rows, day="Day", pond="Pond", **parts)), farm.animals


@layout
def last_weight_beside_this_one(farm):
    rows = farm.means.assign(last=farm.ponds()["weight"].shift(fill_value=5.0))
    sizes = {"last": "Old ABW (g)", "weight": "New ABW (g)"}
    return text(table(rows, day="Day", pond="Pond", **sizes)), farm.means


@layout
def who_took_the_sample(farm):
    turn = (
        farm.animals.groupby(["pond", "day"]).ngroup()
        + farm.animals["day"].rank(method="dense") // 3
    )
    rows = farm.animals.assign(who=np.where(turn % 2, "Ana", "Joe")).sort_values(["day", "who"])
    return text(table(rows, day="Day", pond="Pond", who="Crew", **WEIGHT)), farm.animals


@layout
def ditto_marks(farm):
    rows = farm.animals.astype({"day": str})
    rows.loc[rows["fish"] > 1, ["day", "pond"]] = '"'
    return text(table(rows, day="Day", pond="Pond", **WEIGHT)), farm.animals


@layout
def zero_where_not_sampled(farm):
    days = pd.MultiIndex.from_product([farm.means["pond"].unique(), range(farm.days[-1] + 1)])
    sizes = farm.means.set_index(["pond", "day"])["weight"].reindex(days, fill_value=0)
    rows = sizes.rename_axis(["pond", "day"]).reset_index()
    return text(table(rows, day="Day", pond="Pond", **WEIGHT)), farm.means


@layout
def tanks_named_like_lengths(farm):
    rows = farm.animals.assign(pond=farm.animals["pond"].str.replace("Pond ", "L"))
    return text(table(rows, pond="Tank", day="Day", fish="Larva", **WEIGHT)), rows
