"""`max_qubits`: the search over scopes, forms and styles."""

import pytest

import revcomp
from revcomp import ir
from revcomp.compiler import lower, search
from revcomp.compiler.goals import Goal, OverBudgetError
from revcomp.compiler.plans import best_plan
from revcomp.errors import InputError

F31 = ir.Field(31)
CODE = "--p 7 --m 6 --n 3"


def stages(count):
    """Functions of different names, each with its own garbage and Toffolis."""

    def stage(index):
        def body(a):
            for _ in range(2 + index * 5 % 7):
                a = a * a + 1 if index % 3 else (a + 1).inverse()
            return a

        body.__name__ = f"stage{index}"
        return ir.function(body)

    def chain(a):
        for index in range(count):
            a = stage(index)(a)
        return a

    return ir.trace(chain, a=F31[2])


def test_the_search_comes_close_to_trying_every_set():
    planner = best_plan(Goal.of(), lambda: stages(10)).planner
    costs = [planner.total(cleaned) for cleaned in range(1 << len(planner.names))]
    peaks = sorted({cost.peak for cost in costs})
    assert len(planner.names) > search._EXHAUSTIVE and len(peaks) > 20
    for peak in peaks:
        found = planner.total(
            search.Search(planner).best(Goal(max_qubits=planner.registers + peak))
        )
        assert found.peak <= peak
        assert found.round_trip <= 1.02 * min(c.round_trip for c in costs if c.peak <= peak)


def test_a_refusal_names_a_budget_that_fits():
    program = stages(9)
    with pytest.raises(OverBudgetError, match="fewest qubits found") as refusal:
        lower(program, max_qubits=30)
    fewest = refusal.value.fewest
    assert lower(program, max_qubits=fewest).qubits == fewest
    assert fewest <= lower(program, optimize="qubits").qubits


def test_forms_are_traced_only_while_they_may_win():
    traced = []

    def form(span):
        """Wider groups share more of their work."""

        def step(total, group, c):
            return total + ir.total((group * group * c**23).inverse())

        def body(a, c):
            return ir.fold(step, ir.zeros(F31), [a[i : i + span] for i in range(0, 16, span)], c)

        return lambda: traced.append(span) or ir.trace(body, a=F31[16], c=F31)

    def planned(budget):
        traced.clear()
        return best_plan(Goal(max_qubits=budget), form(4), [form(8), form(16)], [form(2), form(1)])

    assert (planned(10**6).form, traced) == ("wider 2", [4, 8, 16])
    narrowest = planned(1)
    assert (narrowest.form, traced) == ("narrower 2", [4, 2, 1])
    assert planned(narrowest.qubits).qubits == narrowest.qubits
    default = lower(form(4)(), optimize="1000")
    assert planned(default.qubits).toffolis <= default.counts.toffoli_measured
    assert 1 not in traced


def test_a_budget_or_optimize_qubits_narrows_the_arithmetic():
    field = ir.Field(2**61 - 1)
    program = ir.trace(lambda a, b: a * b, a=field, b=field)
    wide = lower(program)
    for options in ({"max_qubits": wide.qubits // 4}, {"optimize": "qubits"}):
        narrow = lower(program, **options)
        assert narrow.qubits <= wide.qubits // 4
        assert narrow.metadata["style"] != wide.metadata["style"] == "wide"
        outcome = revcomp.simulate(narrow, {"a": [3**38], "b": [5**26]})
        assert outcome.registers["out"][0] == 3**38 * 5**26 % field.p


@pytest.mark.parametrize(
    "options",
    [{"max_qubits": budget} for budget in (0, 2.5, True, "9")]
    + [{"max_qubits": 10**6, "optimize": "toffoli"}],
)
def test_bad_budgets_are_refused(options):
    with pytest.raises(InputError, match="--max-qubits"):
        lower(stages(1), **options)


@pytest.mark.slow
def test_a_decoder_within_a_budget_verifies_and_records_it(cli, tmp_path):
    (default,) = cli(f"cost {CODE} --json").json["rows"]
    budget, path = default["qubits"] - 1, tmp_path / "small.rnl"
    cli(f"compile {CODE} --max-qubits {budget} -o {path}")
    (row,) = cli(f"cost {path} --json").json["rows"]
    assert row["qubits"] <= row["max_qubits"] == budget
    assert row["form"] and row["style"] and row["optimize"] is None
    assert cli(f"verify {path} --json").json["verdict"] == "verified"
    sweep = cli(f"cost {CODE} --max-qubits 5,{budget},{budget + 1} --json").json
    assert "fewest qubits found" in sweep["skipped"][0]["reason"]
    tight, loose = (each["toffoli_measured"] for each in sweep["rows"])
    assert tight == row["toffoli_measured"] and loose <= default["toffoli_measured"]


@pytest.mark.slow
def test_the_budget_of_a_sampler_is_that_of_the_whole_circuit():
    instance = revcomp.random_instance(5, 4, 2, 0)
    for options in ({}, {"route": "oracle", "qft": "approximate"}):
        with pytest.raises(OverBudgetError) as refusal:
            revcomp.build_sampler(instance, max_qubits=10, **options)
        fewest = refusal.value.fewest
        assert revcomp.build_sampler(instance, max_qubits=fewest, **options).qubits == fewest
        with pytest.raises(OverBudgetError):
            revcomp.build_sampler(instance, max_qubits=fewest - 1, **options)
