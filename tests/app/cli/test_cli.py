import json
import socket

import numpy as np
import openpyxl
import pandas as pd
import pytest

import copasym_core as cs
from tests.samples import ODD_NAMES, csv_bytes, draw, prices


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "prices.csv"
    path.write_bytes(csv_bytes(prices(400, ["A", "B", *ODD_NAMES])))
    return path


def test_analyze_on_the_sample_gives_the_documented_keys(command):
    code, out, errors = command("analyze", "--json")
    result = strict(out)
    assert (code, result["n"], result["tail"]["flipped"]) == (0, 1255, True)
    assert {"estimate", "stderr", "pvalue"} <= result["coskewness"].keys()
    assert {"u", "alpha", "lower", "upper", "band_lower", "band_upper", "pvalue"} <= result[
        "tail"
    ].keys()
    assert {"u_min", "statistic", "pvalue"} <= result["tail"]["paper"].keys()
    assert {"grid", "difference", "significant", "paper_excess", "pvalue"} <= result[
        "pointwise"
    ].keys()
    assert errors == ""


def test_the_command_equals_the_functions(command, tmp_path):
    x, y = draw(400)
    pd.DataFrame({"x": x, "y": y}).to_csv(tmp_path / "v.csv", index=False)
    result = strict(
        command("analyze", tmp_path / "v.csv", "--all", "--serial", "--seed", 5, "--json")[1]
    )
    assert result["coskewness"]["estimate"] == cs.coskewness_test(x, y).estimate
    assert result["tail"]["band_upper"] == cs.tail_asymmetry(x, y, rng=5).band_upper.tolist()
    assert result["exchangeability"]["pvalue"] == cs.exchangeability_test(x, y, rng=5).pvalue
    assert result["mixture"]["clayton"]["statistic"] == cs.mixture_test(x, y, "clayton").statistic
    assert result["serial"]["y"]["gumbel"]["pvalue"] == cs.serial_mixture_test(y, rng=5).pvalue
    assert None in result["exceedance"]["tau"][1]


def test_the_table_is_readable(command, file):
    code, out, _ = command(
        "analyze", file, "--pair", *ODD_NAMES, "--all", "--group", "A", "B", "=1+1"
    )
    assert code == 0
    for words in (
        "**a** $x$ <b> and =1+1",
        "Joint test (headline)",
        "GNQ test",
        "raises far too many false alarms",
        "3 series",
    ):
        assert words in out


def test_inspect(command, file):
    result = strict(command("inspect", file, "--json", "--input", "B=levels")[1])
    first, last = prices(400, list("ABCD"))["B"].iloc[[0, -1]]
    assert result["series"][1] == {
        "name": "B",
        "kind": "levels",
        "kind_doubt": None,
        "count": 400,
        "first_date": "2019-01-01",
        "first_value": first,
        "last_date": "2020-07-13",
        "last_value": last,
    }
    assert "prices.csv: Separator: comma." in result["notes"]


def test_fit(command, file):
    words = ["fit", file, "--family", "clayton", "--bayes", "gaussian", "--weights", 1.5, -0.5]
    result = strict(command(*words, "--json")[1])
    assert [model["aic"] for model in result["models"]] == sorted(
        model["aic"] for model in result["models"]
    )
    assert {model["model"] for model in result["models"]} == {
        "gaussian",
        "t",
        "clayton",
        "clayton-180",
    }
    assert result["posteriors"][0]["mixed"]
    _, out, errors = command(*words, "--model", "clayton")
    assert "150% A and −50% B" in " ".join(out.split())
    assert "fits worse than the best symmetric one" in errors


def test_screen_writes_its_table_and_agrees_with_analyze(command, file, tmp_path):
    pairs = strict(command("screen", file, "--json", "-o", tmp_path / "out.csv")[1])["pairs"]
    alone = strict(command("analyze", file, "--json")[1])
    assert (len(pairs), pairs[0]["x"], pairs[0]["y"]) == (6, "A", "B")
    assert pairs[0]["tail"]["pvalue"] == alone["tail"]["pvalue"]
    assert pairs[0]["coskewness"]["qvalue"] >= alone["coskewness"]["pvalue"]
    assert "'=1+1" in set(pd.read_csv(tmp_path / "out.csv")["Second"])
    assert not list(tmp_path.glob("*.partial"))


def test_a_saved_study_gives_the_same_numbers(command, file, tmp_path):
    flags = [
        "--pair",
        "B",
        "A",
        "--preset",
        "huang",
        "--ar",
        "A=0",
        "--start",
        "2019-02-01",
        "--seed",
        9,
    ]
    first = command("analyze", file, *flags, "--json", "--save-study", tmp_path / "s.copasym")
    file.unlink()
    assert command("analyze", tmp_path / "s.copasym", "--json") == first
    assert strict(first[1])["margins"][1]["filter"] == "constant mean, GARCH, skewed t shocks"


def test_the_report_and_the_workbook_keep_names_as_text(command, file, tmp_path):
    report, portfolio = tmp_path / "r.html", tmp_path / "w.xlsx"
    assert (
        command("report", file, "--pair", *ODD_NAMES, "-o", report, "--workbook", portfolio)[0] == 0
    )
    title = "Asymmetry between **a** $x$ &lt;b&gt; and =1+1"
    assert f"<h1>{title}</h1>" in report.read_text("utf-8")
    sheets = openpyxl.load_workbook(portfolio)
    cells = [cell for sheet in sheets for row in sheet.iter_rows() for cell in row]
    assert {cell.data_type for cell in cells if str(cell.value).startswith("=")} == {"s"}
    result = strict(command("analyze", file, "--pair", *ODD_NAMES, "--json")[1])
    np.testing.assert_allclose(
        [cell.value for cell in sheets["Tail curve"]["D"][1:]], result["tail"]["alpha"]
    )


def test_tickers(command, fake_yahoo):
    code, out, errors = command(
        "analyze", "--ticker", "^GSPC", "--ticker", "NOPE,EURUSD=X", "--lag", "EURUSD=X=1", "--json"
    )
    assert (code, strict(out)["y"], strict(out)["n"]) == (0, "EURUSD=X", 297)
    assert "NOPE: Yahoo does not know" in errors


def test_tails_that_are_too_thin_do_not_stop_the_rest(command, tmp_path):
    pd.DataFrame(np.transpose(draw(40, "gaussian", rho=-0.95)), columns=["A", "B"]).to_csv(
        tmp_path / "v.csv"
    )
    result = strict(command("analyze", tmp_path / "v.csv", "--flip", "no", "--json")[1])
    assert (result["tail"], result["verdicts"]["tails"]["answer"]) == (None, "Too short")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyze", "missing.csv"], "cannot be opened"),
        (["analyze", "--pair", "VIX", "VIX"], "same series twice"),
        (["analyze", "--start", "yesterday"], "not a date"),
        (["analyze", "--lag", "1"], "series' name"),
        (["analyze", "--input", "money"], "Use one of"),
        (["analyze", "--seed", "-1"], "seed"),
        (["fit", "--family", "joe"], "no family"),
        (["fit", "--weights", "0", "0"], "not both zero"),
        (["screen", "--against", "DAX"], "no series named"),
        (["report", "-o", "no/such/folder/r.html"], "cannot be written"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(command, words, message):
    code, out, errors = command(*words)
    assert (code, out, len(errors.splitlines())) == (2, "", 1)
    assert message in errors


def test_an_output_never_overwrites_an_input(command, file):
    assert "one of the inputs" in command("screen", file, "-o", file)[2]


def test_a_port_in_use(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        code, _, errors = command("--port", taken.getsockname()[1])
    assert (code, "Choose another --port" in errors) == (2, True)


def test_katos_example(command, reference_data):
    file, flags = (
        reference_data / "sp500_nikkei_2008_2013.csv",
        "--filter garch --ar 1 --innovations t --json",
    )
    assert "With SP500 lagged by one day" in command("analyze", file, *flags.split())[2]
    result = strict(command("analyze", file, "--lag", "SP500=1", *flags.split())[1])
    paper = result["tail"]["paper"]
    assert result["n"] == pytest.approx(1180, abs=3)
    assert paper["u_min"] == pytest.approx(0.090, abs=0.005)
    assert 11 < paper["statistic"] < 16
    assert max(paper["alpha"][:10] + result["tail"]["alpha"][:10]) < 0


def test_huangs_example(command, reference_data):
    flags = ["--preset", "huang", "--ar", "HSI=0", "--family", "gaussian", "--json"]
    best = strict(command("fit", reference_data / "sp500_hsi_2011_2015.csv", *flags)[1])["models"][
        0
    ]
    assert (best["params"]["rho"], best["aic"]) == (
        pytest.approx(0.25, abs=0.01),
        pytest.approx(-74, abs=2),
    )
