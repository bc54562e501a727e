"""How skewed each curve's estimates are on the 70 real farm series of the reference folder."""

import pandas as pd

import growthcore as gc
from benchmarks.reference import reference
from growthcore.numerics.inference.skewness import skewness_class

MODELS = (
    "von_bertalanffy_weight",
    "gompertz_hr",
    "richards_hr",
    "gompertz",
    "logistic",
    "richards",
    "hernandez_ratkowsky",
    "hernandez_ratkowsky_gain",
)


def main() -> None:
    """Print the share of each model's parameters in each class of skewness."""
    rows = pd.read_csv(reference("fits/series.csv"))
    classes = pd.DataFrame(
        {"model": model, "class": skewness_class(skewness) or "no value"}
        for _, series in rows[rows["series"].str.startswith("farm/")].groupby("series")
        for model in MODELS
        for skewness in gc.fit(series["time"], series["size"], model).skewness
    )
    shares = 100 * pd.crosstab(classes["model"], classes["class"], normalize="index")
    print("Percent of parameters in each class, with additive error")
    print(shares.loc[list(MODELS), ["negligible", "moderate", "severe", "no value"]].round(0))


if __name__ == "__main__":
    main()
