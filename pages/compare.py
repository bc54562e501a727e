"""Do the treatments, groups or ponds differ?"""

from functools import partial

from growthcore.analyses.comparison.increments import IncrementComparison
from growthcore.analyses.comparison.result import ComparisonResult
from ui import comparing, trial_plan
from ui.chapters import chapter_of, show_chapter
from ui.readings import offer_treatments_in_names
from ui.requiring import require_import

require_import(meanwhile=trial_plan.plan_without_data)
result = comparing.choose_comparison()

offer_treatments_in_names(require_import())
controls = {}
if not isinstance(result, IncrementComparison):
    controls["models"] = partial(comparing.rank_with_progress, result)
if isinstance(result, ComparisonResult):
    controls |= {
        "design": partial(comparing.correct_design, result),
        "course": partial(comparing.choose_pair, result),
        "rates": partial(comparing.choose_pair, result),
        "paper": partial(comparing.choose_errors, result),
        "pairs": partial(comparing.choose_adjustment, result),
        "next_trial": partial(trial_plan.choose_plan, result),
    }
show_chapter(chapter_of("compare"), controls)
