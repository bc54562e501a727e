"""Can the fit be trusted?"""

from growthcore.report.checklist import checklist
from growthcore.report.one_ranking import under_best_error
from ui import checks
from ui.choices import choose, choose_fit
from ui.fits import rank, require_analysis

analysis = require_analysis()
selection = choose(analysis)
study, group = analysis.study, selection.group
rows = analysis.rows(group)
ranking = under_best_error(rank(analysis, group, selection.choices))
with selection.spare:
    fit = choose_fit(ranking)
diagnosis, other_error = analysis.diagnosis(fit), analysis.under_other_error(fit)

checks.show_checklist(fit, checklist(diagnosis, other_error, rows.index))
checks.show_points(study, rows, analysis.excluded(group), fit)
checks.show_shape(study, rows, diagnosis, ranking)
checks.show_spread(study, rows, diagnosis, other_error)
checks.show_parameters(analysis, group, fit, ranking)
