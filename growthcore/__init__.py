"""Growth curves for fish, shrimp and shellfish. The names listed here are the public API."""

from growthcore.analyses.comparison.groups import GroupComparison, compare_groups
from growthcore.analyses.comparison.models import ModelComparison, compare_models
from growthcore.analyses.comparison.power import plan_trial
from growthcore.analyses.comparison.treatments import TreatmentComparison
from growthcore.analyses.forecast.forecast import Forecast
from growthcore.analyses.forecast.one_crop import forecast
from growthcore.api import degree_days, harvest_plan, pond_figures, read_increments
from growthcore.api_comparison import compare_treatments, trial_table
from growthcore.errors import DataError
from growthcore.models import equation
from growthcore.numerics.fitting.bootstrap import Bootstrap
from growthcore.numerics.fitting.fit import Fit
from growthcore.numerics.fitting.least_squares import fit, fit_all
from growthcore.numerics.fitting.ranking import Ranking
from growthcore.numerics.increments.methods import direct_k, fabens, gulland_holt
from growthcore.numerics.increments.result import IncrementFit
from growthcore.numerics.population.curve import PopulationCurve, fit_population
from growthcore.reading.guessing.reading import Reading
from growthcore.reading.loading import read_measurements, readings
from growthcore.reading.tables import read_table

__all__ = [
    "Bootstrap",
    "DataError",
    "Fit",
    "Forecast",
    "GroupComparison",
    "IncrementFit",
    "ModelComparison",
    "PopulationCurve",
    "Ranking",
    "Reading",
    "TreatmentComparison",
    "compare_groups",
    "compare_models",
    "compare_treatments",
    "degree_days",
    "direct_k",
    "equation",
    "fabens",
    "fit",
    "fit_all",
    "fit_population",
    "forecast",
    "gulland_holt",
    "harvest_plan",
    "plan_trial",
    "pond_figures",
    "read_increments",
    "read_measurements",
    "read_table",
    "readings",
    "trial_table",
]
