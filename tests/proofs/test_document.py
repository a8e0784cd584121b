"""`refbelts prove -o`."""

import re
import shutil
import subprocess

import pytest
from sympy import Integral, Sum, oo

from refbelts.proofs._catalogue import CLAIMS
from refbelts.proofs._claims.gaussian import X0
from refbelts.proofs._claims.poisson_conditional import cdf
from refbelts.proofs._document import typeset
from refbelts.proofs._relation import eq
from refbelts.proofs._symbols import C, P, Phi, b, derivative, k, m, n, pmf, r, theta, x, x_l
from refbelts.proofs._tex import formula, sentence

pytestmark = pytest.mark.usefixtures("_remembering")


@pytest.fixture(scope="module")
def latex(runner):
    return typeset([runner.run(each) for each in CLAIMS.values()], ".tex")


@pytest.mark.parametrize(
    ("expr", "tex"),
    [
        (P(n, theta + b), r"P_{b+\theta}(n)"),
        (Sum(pmf(k, b), (k, 0, n)) / P(n, b), r"\frac{1}{P_{b}(n)}\sum_{k=0}^{n}p_{b}(k)"),
        (eq(cdf(m + 1), C(m) + r(k)), r"K_{\theta,n}(m+1)=C_{n,m}+r(x_{k})"),
        (cdf(m).subs(theta, 2), r"K_{\theta,n}(m)[2]"),
        (Phi(x_l) - X0, r"\Phi(x_\ell)-x_0"),
        (derivative(Phi(x), x), r"\frac{d}{dx}\left[\Phi(x)\right]"),
        (Integral(x + 1, (x, 0, oo)), r"\int_{0}^{\infty}\left(1+x\right)\,dx"),
    ],
    ids=str,
)
def test_a_formula_is_in_the_papers_notation(expr, tex):
    assert formula(expr).replace(" ", "") == tex


def test_a_sentence_is_split_into_words_formulas_and_code():
    text = "A count n has P_(θ+b)(n) ≤ 1, a tenth of c_nm"
    assert sentence(text, str.upper, "<{}>".format) == (
        r"A COUNT $n$ HAS $P_{\theta +b}(n) \le  1$, A TENTH OF <c_nm>"
    )


@pytest.mark.slow
def test_every_claim_is_typeset_once_in_the_papers_order(latex):
    ids = re.findall(r"\\hypertarget\{([^}]*)\}", latex)
    assert sorted(ids) == sorted(CLAIMS)
    sections = [title.partition(":")[0] for title in re.findall(r"\\section\{(.*)\}", latex)]
    numbered = [f"Sec.~{number}" for number in (2, 3, 4, 4.1, 4.2, 5.1, 5.2, 6, 7)]
    assert sections == [
        "Errata, in plain words",
        "Notation",
        *numbered,
        "Appendix",
        "Beyond the paper",
    ]
    for section in ("Sec. 4.1", "Sec. 4.2", "Sec. 6", "Appendix"):
        last = [
            max(CLAIMS[id].equations)
            for id in ids
            if CLAIMS[id].section == section and CLAIMS[id].equations
        ]
        # Sec. 4.1 ends by solving Eq. 3, and the appendix proves Eq. 12 among its own.
        rising = [number for number in last if number not in (3, 12)]
        assert rising == sorted(rising)


@pytest.mark.slow
def test_each_erratum_opens_in_plain_words(latex):
    for id in (id for id in CLAIMS if id.startswith("erratum-")):
        assert len(CLAIMS[id].explanation) > 80
        first = latex.partition(f"\\hypertarget{{{id}}}")[2].split("\n\n")[1]
        assert first.startswith(r"\textbf{In plain words.}")


@pytest.mark.slow
def test_no_formula_is_left_in_program_notation(latex):
    assert latex.isascii()
    assert not re.search(r"Sum\(|Product\(|PhiInverse|\*\*|operatorname\{[^e]", latex)
    assert set(re.findall(r"\\hyperlink\{([^}]*)\}", latex)) <= set(CLAIMS)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_fits_the_page(latex, tmp_path):
    (tmp_path / "proofs.tex").write_text(latex)
    command = ["pdflatex", "-interaction=nonstopmode", "proofs.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Overfull" not in run.stdout


def test_markdown_has_the_claims_asked_for_and_their_steps(cli, tmp_path, outcomes):
    path = tmp_path / "proofs.MD"
    assert cli("prove", "15", "-o", path) == (0, "1 proved, 1 checked, 0 erratum, 0 failed\n", "")
    text = path.read_text("utf-8")
    ids = re.findall(r"^### (.*)", text, re.M)
    assert ids == ["events-expansion", "events-written-out"]
    assert text.count("- *checked:*") == sum(outcomes[id].checked_steps for id in ids)
    assert r"\sum_{m=0}^{n}" in text


def test_the_proofs_name_hypotheses_and_contradictions_and_explain_their_notation(cli, tmp_path):
    cli("prove", "12", "-o", tmp_path / "proofs.md")
    text = (tmp_path / "proofs.md").read_text("utf-8")
    assert "**Hypotheses.** " in text
    assert "- *suppose:* Suppose, for a contradiction, that $x_u \\le  x_0$" in text
    assert "- *contradiction:* " in text
    notation = text.partition("## Notation")[2].partition("\n## ")[0]
    assert "| $x_\\ell , x_u$ | The smallest and the largest $x$ " in notation
    assert "Several bins" not in notation


def test_the_output_replaces_only_a_file_that_prove_wrote(cli, tmp_path):
    own, paper = tmp_path / "proofs.tex", tmp_path / "paper.tex"
    paper.write_text("my paper")
    assert [cli("prove", "6", "-o", path)[0] for path in (own, own, paper)] == [0, 0, 2]
    assert paper.read_text() == "my paper"


@pytest.mark.parametrize(("name", "hint"), [("a.pdf", ".tex or .md"), ("no/a.md", "folder")])
def test_a_bad_output_is_refused(cli, tmp_path, name, hint):
    status, _, errors = cli("prove", "-o", tmp_path / name)
    assert status == 2
    assert hint in errors
