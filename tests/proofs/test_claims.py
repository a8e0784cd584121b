"""The status of each claim, and its spot checks against the library."""

import pickle
import subprocess
import sys
from pathlib import Path

import mpmath
import pytest

import refbelts
from refbelts import InputError
from refbelts.proofs import prove
from refbelts.proofs._catalogue import CLAIMS

THEOREMS = [
    "gaussian-conditional-coverage",
    "gaussian-conditional-shortest",
    "gaussian-coverage-bound",
    "gaussian-conservative-coverage",
]


def test_each_claim_has_its_expected_status(outcomes):
    def expected(id):
        if id.startswith("quoted-") or id == "events-written-out":
            return "checked"
        return "erratum" if id.startswith("erratum-") else "proved"

    assert {id: each.status for id, each in outcomes.items()} == {id: expected(id) for id in CLAIMS}


def test_a_released_id_is_never_removed():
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
def test_a_claim_that_uses_a_functions_properties_cites_their_proof(outcomes, function, lemma):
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


@pytest.mark.parametrize(
    ("function", "id"), [("normal_cdf", "normal-cdf"), ("gamma_q", "poisson-cdf")]
)
def test_a_library_function_that_is_wrong_in_digit_25_fails_its_spot_check(
    monkeypatch, function, id
):
    exact = getattr(refbelts.special, function)

    def wrong(*arguments, **keywords):
        with mpmath.workdps(60):
            return exact(*arguments, **keywords) * (1 + mpmath.mpf("1e-25"))

    monkeypatch.setattr(refbelts.special, function, wrong)
    claim = prove(id)[id]
    assert (claim.status, claim.steps[-1].kind) == ("failed", "tie")


@pytest.mark.parametrize("id", ["gaussian-coverage-bound", "gaussian-conservative-coverage"])
def test_the_coverage_at_theta_zero_is_counted_as_trusted(outcomes, id):
    assert any(step.kind == "fact" and "Φ(x₀)" in step.text for step in outcomes[id].steps)


def test_the_key_inequality_for_level_sets_is_listed_as_an_assumption(outcomes):
    assert "Prob(S) - Prob(A) ≥ c·(|S| - |A|)" in outcomes["level-set-shortest"].assumptions


def test_each_claim_beyond_the_paper_ends_in_a_spot_check_of_the_library(outcomes):
    beyond = [each for each in outcomes.values() if each.section == "Beyond the paper"]
    assert {each.id for each in beyond} == {
        id for id in CLAIMS if id.startswith(("onoff", "uncertain", "binned"))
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
    assert [each.pop("coq_theorems") for each in now["claims"]] == [[], []]
    # The first has a definition, a fact and an assumption; its two cases need no trust.
    assert (now, counts) == (stored, [(3, 3), (1, 0)])


@pytest.mark.parametrize(
    ("id", "conclusion"),
    [
        ("gaussian-conditional-shortest", "U - L ≥ min(x, d(x)) + d(x)"),
        ("poisson-conditional-cdf", "K_(θ,n)(j + n) = Sum("),
        ("poisson-conditional-uniform", "y ≥ Sum(1[y ≥ K_(θ,n)(m)]·k_(θ,n)(m), (m, 0, N))"),
        ("poisson-conditional-coverage", "1 + k_(θ,n)(i) - ε ≥ Sum("),
        ("poisson-conditional-acceptance", ", (m, 0, N)) = K_(θ,n)(n_u) + k_(θ,n)(n_ℓ) - K"),
    ],
)
def test_the_appendixs_conclusions_are_checked_symbolically(outcomes, id, conclusion):
    steps = outcomes[id].steps
    assert any(conclusion in step.detail for step in steps if step.kind == "symbolic")
    assert not any(conclusion in step.detail for step in steps if step.kind == "fact")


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
