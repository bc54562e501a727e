"""Growth curves for fish, shrimp and shellfish. The names listed here are the public API."""

from growthcore.comparison.groups import GroupComparison, compare_groups
from growthcore.comparison.models import ModelComparison, compare_models
from growthcore.comparison.power import plan_trial
from growthcore.comparison.treatments import TreatmentComparison, compare_treatments
from growthcore.errors import DataError
from growthcore.farm.figures import pond_figures
from growthcore.farm.forecast import Forecast
from growthcore.farm.one_crop import forecast
from growthcore.farm.paper import trial_table
from growthcore.farm.plan_tables import harvest_plan
from growthcore.fitting.bootstrap import Bootstrap
from growthcore.fitting.fit import Fit
from growthcore.fitting.least_squares import fit, fit_all
from growthcore.fitting.ranking import Ranking
from growthcore.increments.methods import direct_k, fabens, gulland_holt, read_increments
from growthcore.increments.result import IncrementFit
from growthcore.population.curve import PopulationCurve, fit_population
from growthcore.population.thermal import degree_days
from growthcore.readings.loading import read_measurements, readings
from growthcore.readings.reading import Reading
from growthcore.tables import read_table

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
