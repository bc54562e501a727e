"""Which curve describes the data best?"""

from growthcore.plots.curves import curves
from growthcore.report.one_ranking import error_sentence, under_best_error
from ui import results
from ui.choices import choose
from ui.fits import rank, require_analysis
from ui.groups import show_groups

analysis = require_analysis()
selection = choose(analysis)
if selection.group is not None:
    show_groups(analysis, selection.choices, selection.group)

study, rows = analysis.study, analysis.rows(selection.group)
under_both_errors = rank(analysis, selection.group, selection.choices)
ranking = under_best_error(under_both_errors)

results.show_verdict(study, rows, ranking)
results.show_figure(curves(study, rows, ranking.fits), "The fitted curves over the measurements")
results.show_warnings(ranking.best.warnings)
results.show_skipped(ranking)
results.show_ranking(study, ranking, error_sentence(under_both_errors))
results.show_rates(study, ranking)
results.show_parameters(study, ranking)
