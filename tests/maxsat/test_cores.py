from hypothesis import assume, given, settings
from weighted_cases import all_costs, cost_of, formulas

from dlmsat.sat.weighted._cores import prove
from dlmsat.sat.weighted._turns import BOUND, MODEL, Turns


@settings(max_examples=300)
@given(formulas())
def test_bounds_are_sound_and_meet_the_last_model(wcnf):
    costs = all_costs(wcnf)
    assume(costs)
    batch = (
        wcnf.hard + [list(clause) for clause in wcnf.soft],
        [None] * len(wcnf.hard) + wcnf.wght,
    )
    requests = [(wcnf.nv, 0), batch, (), *[(1, 0, None)] * 1000]
    replies = []
    prove(Turns(iter(requests), replies.append))
    assert max(content for kind, content in replies if kind == BOUND) == costs[0]
    values = [content for kind, content in replies if kind == MODEL][-1]
    assert cost_of(wcnf, [v if values[v] else -v for v in range(1, wcnf.nv + 1)]) == costs[0]
