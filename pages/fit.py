"""Which curve describes the data best?"""

from growthcore.report.one_ranking import error_sentence, under_best_error
from ui import results
from ui.choices import choose, choose_fit
from ui.display import show_warnings
from ui.fits import rank, require_analysis, resample
from ui.groups import show_groups

analysis = require_analysis()
selection = choose(analysis)
study, group = analysis.study, selection.group
if group is not None:
    show_groups(analysis, selection.choices, group)

under_both_errors = rank(analysis, group, selection.choices)
ranking = under_best_error(under_both_errors)
with selection.spare:
    fit = choose_fit(ranking)

results.show_verdict(study, analysis.rows(group), ranking)
resampled = resample(analysis, group, fit)
results.show_curves(analysis, group, ranking, resampled)
show_warnings(fit.warnings)
results.show_skipped(ranking)
results.show_ranking(study, ranking, error_sentence(under_both_errors))
results.show_rates(study, ranking, resampled)
results.show_parameters(study, analysis.rows(group), fit, resampled)
