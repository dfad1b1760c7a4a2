"""The witness at order 4 that a repeat in the kernel gives."""

from definitions import automata
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

import rudin
from rudin import correlation, decide, load
from rudin.proofs.decide import _kernel_repeats


@settings(max_examples=example_count(40))
@given(
    automata((1,))
    | st.sampled_from(["rudin-shapiro", "z4-base2", "ten-patterns"]).map(
        lambda name: load(name).automaton()
    )
)
def test_the_kernel_gives_a_witness_at_order_four(u):
    limits = (correlation(u, sorted(shifts)) for shifts in _kernel_repeats(u))
    assert any(not limit.limit_exists or limit.deviation for limit in limits)


def test_an_automaton_that_passes_the_first_shifts_is_still_refuted_quickly(monkeypatch):
    rows = [[(2 * s + a) % 32 for a in (0, 1)] for s in range(32)]
    u = rudin.Automaton(rows, [int(x) for x in "00000100011001010011101011011111"])  # de Bruijn
    monkeypatch.setattr("rudin.proofs.decide.by_closure", None)
    assert correlation(u, [1, 2, 3]).deviation == 0
    verdict = decide(u, 4)
    assert correlation(u, verdict.witness.shifts).deviation > 0
