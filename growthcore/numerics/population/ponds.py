"""How much ponds, animals and samplings vary, and how each pond stands."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from growthcore.arrays import Floats
from growthcore.numerics.population.search import Mixed, own_sizes, slopes
from growthcore.numerics.population.solution import Population

VARIATION = ("pond_size", "pond_pace", "animal_size", "animal_pace", "sampling", "scatter")


def _between_ponds(mixed: Mixed) -> Floats:
    ponds = len(mixed.design.names)
    return mixed.variances["pond"] * mixed.scatter * ponds / (ponds - 1)


def variation(population: Population) -> pd.Series:
    """Standard deviations in percent. With additive error, the last two are of the mean size."""
    mixed, found = population.mixed, pd.Series(np.nan, VARIATION, name="percent")
    unit = 1.0 if population.optimum.sample.logged else abs(population.data.size.mean())
    found["scatter"] = np.sqrt(mixed.scatter) / unit
    for level, relative in mixed.variances.items():
        variances = _between_ponds(mixed) if level == "pond" else relative * mixed.scatter
        for kind, sd in zip(("size", "pace"), np.sqrt(variances.diagonal().clip(0)), strict=False):
            is_shared = level == "sampling"
            found[level if is_shared else f"{level}_{kind}"] = sd / unit if is_shared else sd
    return 100 * found


def _shares(mixed: Mixed, t: Floats, own: Floats) -> Floats:
    """How the log of the size moves with each deviation."""
    z = slopes(mixed.design, mixed.pooled, mixed.x, mixed.axes[:0], t, own)[1]
    with np.errstate(all="ignore"):
        return np.asarray(z / z[:, :1])[:, : mixed.design.by_pond]


def sizes_of(population: Population, pond: int, t: Floats) -> Floats:
    mixed = population.mixed
    return own_sizes(mixed.design, mixed.pooled, mixed.x, t, mixed.deviations[pond])


@np.errstate(all="ignore")
def standings(population: Population) -> pd.DataFrame:
    """In percent, with luck allowed for: size, pace, and the lead at each pond's last time."""
    mixed, design = population.mixed, population.mixed.design
    q, last = design.by_pond, np.maximum.reduceat(design.time, design.pond_starts)
    own = own_sizes(design, mixed.pooled, mixed.x, last, mixed.deviations)
    lead, z = np.log(own / population.optimum.size(last)), _shares(mixed, last, mixed.deviations)
    variance = mixed.scatter * np.einsum("pi,pij,pj->p", z, mixed.solved.unknown[:, :q, :q], z)
    df = max(design.samplings - q * len(last), len(last) - 1, 1)
    reach = stdtrit(df, 0.975) * np.sqrt(variance.clip(0))
    logs = np.column_stack([mixed.deviations, lead, lead - reach, lead + reach])
    names = ["size", "pace", "lead", "lower", "upper"]
    table = pd.DataFrame(100 * np.expm1(logs), pd.Index(design.names, name="pond"), names)
    table.insert(2, "time", last)
    return table


@np.errstate(all="ignore")
def new_pond(population: Population, t: Floats, level: float = 0.95) -> Floats:
    """Where one more pond's own curve should lie."""
    mixed = population.mixed
    z = _shares(mixed, t, np.zeros((len(t), 2)))
    spread = np.einsum("ti,ij,tj->t", z, _between_ponds(mixed), z)
    spread *= stdtrit(len(mixed.design.names) - 1, (1 + level) / 2) ** 2
    logs, reach = population.region.reach(lambda curves: np.log(curves.size(t)), level)
    return np.asarray(np.exp(logs + np.sqrt(reach**2 + spread) * np.array([[-1], [1]])))
