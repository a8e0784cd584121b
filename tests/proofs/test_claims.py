"""What the claims come to, and how they are tied to the library."""

import pickle
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest

import refbelts
from refbelts import InputError
from refbelts._numerics.rounding import Rounded
from refbelts.proofs import prove
from refbelts.proofs._catalogue import CLAIMS

THEOREMS = [
    "gaussian-conditional-coverage",
    "gaussian-conditional-shortest",
    "gaussian-coverage-bound",
    "gaussian-conservative-coverage",
]


def test_each_status_is_the_one_that_its_kind_of_claim_can_earn(outcomes):
    def expected(id):
        if id.startswith("quoted-") or id == "events-written-out":
            return "checked"
        return "erratum" if id.startswith("erratum-") else "proved"

    assert {id: each.status for id, each in outcomes.items()} == {id: expected(id) for id in CLAIMS}


def test_a_released_id_is_kept_for_good():
    released = Path(__file__).with_name("released-ids.txt").read_text(encoding="utf-8").split()
    assert sorted(CLAIMS) == released, "add a new id to the file, and never remove one"


def test_no_numerical_step_supports_a_proof(outcomes):
    for claim in (each for each in outcomes.values() if each.status == "proved"):
        assert not {step.kind for step in claim.steps} & {"numeric", "finite", "counterexample"}
        assert {outcomes[id].status for id in claim.uses} <= {"proved"}


@pytest.mark.parametrize("id", THEOREMS)
def test_the_gaussian_theorems_hold_for_every_level_and_name_what_they_rest_on(outcomes, id):
    assert (outcomes[id].status, outcomes[id].scope) == ("proved", "all values")
    assert "0 < ε < 1" in outcomes[id].assumptions
    assert "Φ is strictly increasing" in outcomes[id].facts


def test_all_26_equations_have_a_proved_claim(outcomes):
    proved = [each for each in outcomes.values() if each.status == "proved"]
    assert {number for each in proved for number in each.equations} == set(range(1, 27))


@pytest.mark.parametrize(("function", "lemma"), [("Φ(", "normal-cdf"), ("P(", "poisson-cdf")])
def test_a_claim_that_takes_a_functions_rules_uses_their_proof(outcomes, function, lemma):
    def reaches(id):
        return id == lemma or any(map(reaches, outcomes[id].uses))

    for id, claim in outcomes.items():
        if any(function in step.detail for step in claim.steps if step.kind == "symbolic"):
            assert reaches(id), id


@pytest.mark.parametrize(
    ("id", "figure"),
    [
        ("quoted-karmen", "1.0782741055"),
        ("quoted-gaussian-coverage", "0.85908732085805424"),
        ("quoted-conservative-coverage", "0.8997725722591577"),
        ("quoted-conservative-gain", "0.86558362748677134"),
        ("erratum-poisson-coverage", "0.85099303624393805"),
        ("erratum-poisson-coverage", "0.97201767136375183"),
    ],
)
def test_the_report_shows_the_figures_of_an_independent_computation(outcomes, id, figure):
    assert any(figure[:-1] in step.detail for step in outcomes[id].steps)


def test_a_library_that_is_wrong_in_digit_25_fails_the_claims_tied_to_it(monkeypatch):
    exact = Rounded.to_mpf

    def wrong(self):
        with mpmath.workdps(60):
            return exact(self) * (1 + mpmath.mpf("1e-25"))

    monkeypatch.setattr(Rounded, "to_mpf", wrong)
    report = prove("normal-cdf", "poisson-cdf", "poisson-convolution", "events-expansion")
    assert [claim.steps[-1].kind for claim in report.claims] == ["tie"] * 4
    # The last meets only the library's exact fractions.
    assert [claim.status for claim in report.claims] == ["failed"] * 3 + ["proved"]


def test_each_claim_beyond_the_paper_is_marked_and_tied_to_the_library(outcomes):
    beyond = [each for each in outcomes.values() if each.section == "Beyond the paper"]
    assert {each.id for each in beyond} == {
        id for id in CLAIMS if id.startswith(("onoff", "uncert"))
    }
    assert {(each.steps[-1].kind, each.equations) for each in beyond} == {("tie", ())}


def test_the_callers_precision_is_neither_read_nor_changed(outcomes):
    with mpmath.workdps(3):
        claim = prove("poisson-zero-count").claims[0]
        assert mpmath.mp.dps == 3
    assert claim == outcomes["poisson-zero-count"]


def test_a_report_keeps_the_order_asked_for_and_survives_pickling():
    report = prove("quoted-karmen", "quoted-bound", "quoted-karmen")
    assert [claim.id for claim in report.claims] == ["quoted-karmen", "quoted-bound"]
    assert pickle.loads(pickle.dumps(report)) == report
    with pytest.raises(InputError, match="not in this report"):
        report["gaussian-x0"]


@pytest.mark.usefixtures("_remembering")
@pytest.mark.parametrize("name", ["11", 11, "Eq. 11", "eq11", "(11)"])
def test_an_equations_number_finds_every_claim_about_it(name):
    report = prove(name, "poisson-level-set")
    assert [claim.id for claim in report.claims] == ["level-set-shortest", "poisson-level-set"]


def test_a_report_pickled_by_the_first_release_opens_and_counts_its_steps():
    report, stored = pickle.loads(Path(__file__).with_name("release-1.pickle").read_bytes())
    now = report.to_dict()
    counts = [(each.pop("checked_steps"), each.pop("trusted_steps")) for each in now["claims"]]
    # The first has a definition, a fact and an assumption; its two cases need no trust.
    assert (now, counts) == (stored, [(3, 3), (1, 0)])


@pytest.mark.parametrize(
    ("id", "conclusion"),
    [
        ("gaussian-conditional-shortest", "U - L ≥ Min(x, d(x)) + d(x)"),
        ("poisson-conditional-cdf", "K_(θ,n)(j + n) = Sum("),
        ("poisson-conditional-uniform", "y ≥ Sum(1[y ≥ K_(θ,n)(m)]·k_(θ,n)(m), (m, 0, N))"),
        ("poisson-conditional-coverage", "1 + k_(θ,n)(i) - ε ≥ Sum("),
        ("poisson-conditional-acceptance", ", (m, 0, N)) = K_(θ,n)(n_u) + k_(θ,n)(n_ℓ) - K"),
    ],
)
def test_the_appendixs_conclusions_are_steps_of_the_machine(outcomes, id, conclusion):
    steps = outcomes[id].steps
    assert any(conclusion in step.detail for step in steps if step.kind == "symbolic")
    assert sum(step.kind == "fact" for step in steps) <= (id == "poisson-conditional-cdf")


@pytest.mark.parametrize(
    ("id", "hint"),
    [
        ("gausian-x0", "try gaussian-x0"),
        ("", "give none"),
        ("27", "1 to 26"),
        (0, "1 to 26"),
        ("4.1", "an equation's number"),
        (True, "not text"),
        (["gaussian-x0"], "of its own"),
    ],
)
def test_a_bad_id_is_refused_with_a_remedy(id, hint):
    with pytest.raises(refbelts.InputError, match=hint):
        prove(id)


def test_sympy_is_loaded_only_to_prove():
    code = (
        "import sys, refbelts; assert 'refbelts.proofs' not in sys.modules;"
        "import refbelts._cli.commands.prove; assert 'sympy' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
