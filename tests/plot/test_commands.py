import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.image import imread
from scipy import stats

from tests.plot.drawn import band, line


@pytest.fixture
def draw(cli, tmp_path, monkeypatch):
    """Run `refbelts plot` on a file with this text. Gives the status, the messages and the axes."""
    saved = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: saved.append(figure.axes[0]))
    monkeypatch.chdir(tmp_path)

    def run(text, *arguments):
        (tmp_path / "in.csv").write_text(text, "utf-8")
        status, _, errors = cli("plot", *arguments, "-o", "out.png")
        return status, errors, saved.pop() if saved else None

    return run


def test_a_catalogues_limits_are_sorted_and_divided_by_exposure_and_efficiency(draw):
    text = "mass (GeV),n,b,eff,lumi\n300,0,2,0.5,10\n100,1,0,0.25,10\n"
    flags = "--against mass --efficiency-column eff --exposure-column lumi --method upper --cl 95%"
    status, _, ax = draw(text, "limits", "in.csv", *flags.split())
    x, observed = line(ax, "observed")
    assert (status, list(x)) == (0, [100, 300])
    assert observed == pytest.approx([stats.gamma.ppf(0.95, 2) / 2.5, np.log(20) / 5], rel=1e-5)
    n = stats.poisson.ppf(stats.norm.cdf(range(-2, 3)), 2)
    expected = (stats.gamma.isf(0.05 * stats.gamma.sf(2, n + 1), n + 1) - 2) / 5
    (low1, high1), (low2, high2) = band(ax, 1, 300), band(ax, 2, 300)
    median = line(ax, "expected median")[1][1]
    assert [low2, low1, median, high1, high2] == pytest.approx(expected, rel=1e-5)
    assert ax.get_xlabel() == "mass (GeV)"
    assert ax.get_ylabel() == "95% credibility upper limit on the signal rate"


def test_a_frequentist_limit_has_a_confidence_level(draw):
    flags = "--against", "m", "--method", "asymptotic-cls"
    ax = draw("m,n,b\n1,20,20\n", "limits", "in.csv", *flags)[2]
    assert ax.get_ylabel() == "90% CL upper limit on $θ$"


def test_bad_rows_are_reported_and_leave_a_gap(draw):
    text = "m,n,b\n1,0,1\n2,-1,1\n3,0,1\n,0,1\n4,0,1\n"
    status, errors, ax = draw(text, "limits", "in.csv", "--against", "m")
    assert status == 1
    assert all(part in errors for part in ("line 3, column 'n'", "line 5, column 'm'", "2 rows"))
    assert list(np.isnan(line(ax, "observed")[1])) == [False, True, False, False]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("m,n,b\n1,0,1\n1.0,2,1\n", "", "line 2 and line 3 both have"),
        ("m,n,b\n0,0,1\n", "--xscale log", "logarithmic axis"),
        ("m,n,b\n", "", "nothing was drawn"),
        ("m,x,sigma\n1,0,1\n", "", "not offered for the model gaussian"),
        ("m,n,b\n1,0,1\n", "--method all", "one method at a time"),
        ("m,n,b\n1,0,1\n", r"--mathtext --title $\nothing$", "not valid mathtext"),
    ],
)
def test_limits_that_cannot_be_drawn_write_no_file(draw, tmp_path, text, flags, message):
    status, errors, _ = draw(text, "limits", "in.csv", "--against", "m", *flags.split())
    assert (status, message in errors, (tmp_path / "out.png").exists()) == (2, True, False)


def test_cls_is_drawn_from_a_file_of_bins(draw):
    text = "n,bkg,bkg_err,signal\n51,50,3,12\n48,52,7,11\n"
    status, _, ax = draw(text, "cls", "in.csv", "--cl", "95%", "--title", "")
    assert (status, ax.get_title()) == (0, "")
    assert line(ax, "limit, $μ$ < 1.01")[0] == pytest.approx(1.01157)


def test_the_posterior_of_a_rate_gives_its_ends(draw):
    flags = "posterior onoff 0 3 --scale 0.2 --exposure 100"
    assert draw("", *flags.split())[2].get_legend().texts[0].get_text() == "shortest: [0, 0.0230]"


def test_the_coverage_of_an_upper_limit_for_on_and_off_counts_starts_at_one(draw):
    flags = "coverage onoff -b 0.1 --scale 1 --max-theta 1 --method upper"
    assert line(draw("", *flags.split())[2], "upper")[1] == pytest.approx(1, abs=1e-4)


def test_labels_are_shown_as_typed_unless_mathtext_is_asked_for(cli, tmp_path):
    (tmp_path / "in.csv").write_text("$m_{a$,n,b\n1,0,1\n")
    title, output = r"$x_1$ costs \$5", tmp_path / "out.svg"
    arguments = "plot", "limits", tmp_path / "in.csv", "--against", 1, "--title", title
    with rc_context({"svg.fonttype": "none"}):
        assert cli(*arguments, "-o", output)[0] == 0
        plain = output.read_text("utf-8")
        assert cli(*arguments, "--mathtext", "-o", output)[0] == 0
        typeset = output.read_text("utf-8")
    assert f">{title}</text>" in plain
    assert f">{title}</text>" not in typeset
    assert ">$m_{a$</text>" in plain
    assert ">$m_{a$</text>" in typeset


@pytest.mark.parametrize(
    ("methods", "panels", "level"),
    [
        ("shortest,upper", 1, "90% credibility"),
        ("shortest,central", 1, "90%"),
        ("shortest,upper,conservative", 3, "90% credibility"),
        ("shortest,central,upper", 3, "90%"),
    ],
)
def test_three_poisson_coverage_curves_get_panels_and_a_bayesian_level_its_name(
    draw, methods, panels, level
):
    ax = draw("", "coverage", "poisson", "--max-theta", 1, "--method", methods)[2]
    assert len(ax.figure.axes) == panels
    assert (ax.figure.get_suptitle() or ax.get_title()).endswith(level)


@pytest.mark.parametrize(
    "line", ["belt poisson --max-n 2", "cls in.csv", "limits in.csv --against s"]
)
def test_dpi_sets_the_number_of_pixels(cli, tmp_path, monkeypatch, line):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text("n,b,s\n50,50,12\n")
    assert cli("plot", *line.split(), "--dpi", 50, "-o", "out.png")[0] == 0
    assert imread("out.png").shape[:2] == (220, 320)
