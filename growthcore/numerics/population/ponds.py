"""How much ponds, animals and samplings vary, and how each pond stands."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.arrays import Floats
from growthcore.numerics.population.search import Mixed, own_sizes, slopes
from growthcore.numerics.population.solution import Population

VARIATION = ("pond_size", "pond_pace", "animal_size", "animal_pace", "sampling", "scatter")


def _between_ponds(mixed: Mixed) -> Floats:
    """The covariance of the ponds' deviations, without the bias of maximum likelihood."""
    ponds = len(mixed.design.names)
    return mixed.variances["pond"] * mixed.scatter * ponds / (ponds - 1)


def variation(population: Population) -> pd.Series:
    """Each kind of variation as a standard deviation in percent; NaN if it was not estimated.

    With additive error, those of the samplings and the scatter are percentages of the mean size.
    """
    mixed = population.mixed
    sds = pd.Series(np.nan, VARIATION, name="percent")
    unit = 1.0 if population.optimum.sample.logged else abs(population.data.size.mean())
    sds["scatter"] = np.sqrt(mixed.scatter) / unit
    for level, relative in mixed.variances.items():
        covariance = _between_ponds(mixed) if level == "pond" else relative * mixed.scatter
        level_sds = np.sqrt(covariance.diagonal().clip(0))
        if level == "sampling":
            sds["sampling"] = level_sds[0] / unit
        else:
            for kind, sd in zip(("size", "pace"), level_sds, strict=False):
                sds[f"{level}_{kind}"] = sd
    return 100 * sds


def _log_slopes(mixed: Mixed, t: Floats, deviations: Floats) -> Floats:
    """How the log of the size at each time moves with each of a pond's deviations."""
    no_axes = mixed.axes[:0]
    z = slopes(mixed.design, mixed.pooled, mixed.x, no_axes, t, deviations).along_deviations
    # The first deviation moves the log of the size one for one.
    with np.errstate(all="ignore"):
        return np.asarray(z / z[:, :1])[:, : mixed.design.by_pond]


def sizes_of(population: Population, pond: int, t: Floats) -> Floats:
    """One pond's own curve at these times. `pond` is its place among the design's names."""
    mixed = population.mixed
    return own_sizes(mixed.design, mixed.pooled, mixed.x, t, mixed.deviations[pond])


@np.errstate(all="ignore")
def standings(population: Population) -> pd.DataFrame:
    """How each pond stands against the typical one, in percent, with luck allowed for.

    The columns are its size and its pace, and its lead at its last time with a 95% interval.
    """
    mixed = population.mixed
    design = population.mixed.design
    q = design.by_pond
    last_times = np.maximum.reduceat(design.time, design.pond_starts)
    last_sizes = own_sizes(design, mixed.pooled, mixed.x, last_times, mixed.deviations)
    lead = np.log(last_sizes / population.optimum.size(last_times))
    z = _log_slopes(mixed, last_times, mixed.deviations)
    covariance = mixed.solved.effect_covariance[:, :q, :q]
    variance = mixed.scatter * np.einsum("pi,pij,pj->p", z, covariance, z)
    ponds = len(last_times)
    df = max(design.samplings - q * ponds, ponds - 1, 1)
    reach = stdtrit(df, 0.975) * np.sqrt(variance.clip(0))
    logs = np.column_stack([mixed.deviations, lead, lead - reach, lead + reach])
    names = ["size", "pace", "lead", "lower", "upper"]
    table = pd.DataFrame(100 * np.expm1(logs), pd.Index(design.names, name="pond"), names)
    table.insert(names.index("lead"), "time", last_times)
    return table


@np.errstate(all="ignore")
def new_pond(population: Population, t: Floats, level: float = 0.95) -> Floats:
    """The lower and upper sizes between which one more pond's own curve should lie."""
    mixed = population.mixed
    z = _log_slopes(mixed, t, np.zeros((len(t), 2)))
    spread = np.einsum("ti,ij,tj->t", z, _between_ponds(mixed), z)
    spread *= stdtrit(len(mixed.design.names) - 1, (1 + level) / 2) ** 2
    logs, reach = population.region.reach(lambda curves: np.log(curves.size(t)), level)
    return np.asarray(np.exp(logs + np.sqrt(reach**2 + spread) * np.array([[-1], [1]])))
