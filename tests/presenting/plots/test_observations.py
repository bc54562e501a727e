import numpy as np

from growthcore.presenting.plots.observations import observations
from growthcore.presenting.plots.style import MAX_POINTS, NEUTRAL, group_colours
from growthcore.reading.building.files import Source
from growthcore.reading.examples import EXAMPLES
from growthcore.reading.import_state import ImportState


def study_of(text):
    return ImportState.open(Source("farm", text.encode())).records


def test_groups_have_their_points_and_a_line_through_their_means():
    records = study_of("day,pond,Weight (g)\n0,A,1\n0,A,3\n7,A,5\n0,<b>B,2\n7,<b>B,4\n")
    figure = observations(records)
    traces = {(trace.name, trace.mode): trace for trace in figure.data}
    assert traces["A", "markers"].y.tolist() == [1, 3, 5]
    assert traces["A", "markers"].customdata.tolist() == [2, 3, 4]
    assert traces["A", "lines"].y.tolist() == [2, 5]
    assert traces["&lt;b&gt;B", "lines"].line.color == group_colours(records.groups())["<b>B"]
    assert figure.layout.yaxis.title.text == "Weight (g)"


def test_one_of_thirty_ponds_can_be_picked_out():
    records = ImportState.open(EXAMPLES[1].source()).records
    assert len(set(group_colours(records.groups()).values())) == 30
    lines = [trace for trace in observations(records, "T7").data if trace.mode == "lines"]
    assert len(lines) == 30
    assert [line.name for line in lines if line.line.color != NEUTRAL] == ["T7"]


def test_large_data_is_thinned_and_says_so():
    figure = observations(study_of("day,w\n" + "".join(f"{n % 50},{n}\n" for n in range(12_000))))
    assert len(figure.data[0].x) == MAX_POINTS
    assert "5,000 of 12,000" in figure.layout.annotations[0].text


def test_ponds_that_are_sampled_on_different_days_have_a_line_each():
    rows = [
        f"{day + 3 * pond},{diet}{pond},{diet},{(1 + pond) * (5 + day)}\n"
        for diet in "AB"
        for pond in range(2)
        for day in range(0, 50, 10)
    ]
    records = study_of("Day,Pond,Diet,Weight (g)\n" + "".join(rows))
    line = next(trace for trace in observations(records).data if trace.mode == "lines")
    assert line.name == "A"
    assert not (np.diff(line.y) < 0).any()
