"""The manual against the product: its examples run, and its names, flags and links exist."""

import ast
import doctest
import json
import re
import runpy
import shlex
from functools import cache
from pathlib import Path

import pytest

import copasym_core
from copasym_app import tutorial
from copasym_app.cli import main
from copasym_app.cli.arguments import parse
from copasym_app.wording.glossary import GLOSSARY
from copasym_app.wording.references import FURTHER_SOURCES, REFERENCES
from copasym_app.wording.terms import HELP
from scripts import reference
from tests.app.visiting import explored, visit
from tests.live import ROOT

DOCS = ROOT / "docs"
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *DOCS.rglob("*.md"))}
GENERATED = reference.pages()
WRITTEN = {path: text for path, text in PAGES.items() if path not in GENERATED}
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.S | re.M)
FIGURE = r"\d+(?:[,.]\d+)+"
TUTORIAL = "tutorials/committee-paper.md"
WORKED = [
    "reference/scripting.md",
    *(
        f"{kind}/{path.name}"
        for kind in ("tutorials", "how-to")
        for path in (DOCS / kind).iterdir()
    ),
]


@cache
def source_texts():
    """Every string in the product, docstrings included, each on one line."""
    paths = [path for folder in ("copasym_*", "pages") for path in ROOT.glob(f"{folder}/**/*.py")]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = [node.value for node in nodes if isinstance(getattr(node, "value", None), str)]
    others = ROOT / "copasym_app/reports/paper.html", *ROOT.glob("copasym_app/explore/web/*.js")
    texts += [path.read_text("utf-8") for path in others]
    return "\n".join(" ".join(text.split()) for text in texts)


def commands(block):
    return [shlex.split(line, comments=True) for line in block.replace("\\\n", "").splitlines()]


def run(words):
    if words == ["python", "-m", "copasym_app.tutorial"]:
        runpy.run_path(tutorial.__file__, run_name="__main__")
    # Alone, it starts the dashboard, which `make pictures` clicks through.
    elif words != ["copasym"]:
        assert words[0] == "copasym"
        assert main(words[1:]) == 0


def check_shown(shown, printed):
    """The same words, with figures to 0.5%, since another processor can round a fit differently."""
    parts = re.split(f"({FIGURE})", shown)
    found = re.search(f"({FIGURE})".join(map(re.escape, parts[::2])), printed)
    assert found, printed
    ours, theirs = ([float(x.replace(",", "")) for x in xs] for xs in (parts[1::2], found.groups()))
    assert ours == pytest.approx(theirs, rel=0.005)


def follow(page, capsys):
    """Run each example in turn, and compare any output that the page shows."""
    names, printed, blocks = {}, "", BLOCK.findall(PAGES[DOCS / page])
    assert blocks
    for language, block in blocks:
        if language == "sh":
            for words in commands(block):
                run(words)
                if "-o" in words:
                    assert Path(words[words.index("-o") + 1]).stat().st_size
            printed = " ".join(capsys.readouterr().out.split())
        elif language == "text":
            check_shown(" ".join(block.split()), printed)
        else:
            example = doctest.DocTestParser().get_doctest(block, names, page, None, 0)
            outcome = doctest.DocTestRunner().run(example, clear_globs=False)
            assert (outcome.failed, outcome.attempted > 0) == (0, True)
            names = example.globs


@pytest.mark.parametrize("page", sorted(set(WORKED) - {TUTORIAL, "how-to/deploy.md"}))
def test_a_pages_examples_run_and_print_what_it_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    tutorial.main()
    follow(page, capsys)


def test_the_tutorial_ends_in_a_paper_with_the_figures_that_it_quotes(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    follow(TUTORIAL, capsys)
    assert "passed its backtest" in (tmp_path / "paper.html").read_text("utf-8")
    run(shlex.split("copasym risk prices.csv --holdings positions.csv --json"))
    record = json.loads(capsys.readouterr().out)
    total = float((tmp_path / "positions.csv").read_text().rsplit(",", 1)[1])
    effect, page = record["effect"], PAGES[DOCS / TUTORIAL]
    assert f"exceed: {effect['var'] / total:.1%} of" in page
    assert f"those days: {effect['es'] / total:.1%}." in page
    assert f"about {effect['effect']:.0%} to" in page
    parts = {name: round(share["es"] / effect["es"], 1) for name, share in record["shares"].items()}
    assert [name for name, part in parts.items() if part == 0.3] == ["BRCH", "CEDR"]
    assert (record["cash"], len(record["left_out"])) == (250_000, 1)


def test_the_first_tutorial_quotes_what_explore_shows():
    page = " ".join(PAGES[DOCS / "tutorials/explore.md"].split())
    oil, vix = (explored(visit("explore", **link))["payload"] for link in ({}, {"y": "VIX"}))
    assert ", ".join(oil["steps"][9]["readout"]) in page
    for view, directed in ((oil, False), (vix, True)):
        found = view["tails"]["found"], view["direction"]["found"], bool(view["map"]["outline"])
        assert found == (True, directed, directed)


def test_the_json_keys_of_risk_are_those_listed(capsys):
    run(["copasym", "risk", "--json"])
    record = json.loads(capsys.readouterr().out)
    table = PAGES[DOCS / "reference/scripting.md"].split("| Key | Holds |")[1].split("##")[0]
    listed = re.findall(r"`(\w+)`", "".join(re.findall(r"^\|(.*?)\|", table, re.M)))
    assert set(listed) == set(record)


@pytest.mark.parametrize("command", ["inspect", "analyze", "fit --family clayton", "screen"])
def test_the_listed_json_keys_are_printed(command, capsys):
    run(["copasym", *command.split(), "--json"])
    printed = set(re.findall(r'"(\w+)":', capsys.readouterr().out))
    row = re.search(rf"^\| `{command.split()[0]}` \|(.*)", PAGES[DOCS / WORKED[0]], re.M)[1]
    assert set(re.findall(r"(\w+)`", row)) - printed == set()


def test_the_tutorials_files_replace_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "positions.csv").write_text("mine")
    with pytest.raises(SystemExit, match="already here"):
        tutorial.main()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_generated_pages_are_current():
    stale = [path.name for path, text in GENERATED.items() if PAGES.get(path) != text]
    assert stale == [], "Run make docs, and commit what it writes."
    assert set(DOCS.glob("reference/python/*")) <= set(GENERATED)


def test_every_public_name_is_documented():
    manual = "".join(text for path, text in PAGES.items() if "reference" in path.parts)
    assert [name for name in copasym_core.__all__ if f"`{name}`" not in manual] == []


def test_the_manual_names_every_flag_and_no_other():
    parsers = reference.command_parsers().values()
    flags = {flag for parser in parsers for flag in parser._option_string_actions} - {"-h"}
    assert len(flags) > 60
    listed = GENERATED[DOCS / "reference/commands.md"]
    assert [flag for flag in flags - {"--help"} if not re.search(rf"{flag}[ `,]", listed)] == []
    quoted = re.findall(r"`(--[^`]*)`", "".join(WRITTEN.values()))
    assert set(re.findall(r"--[a-z-]+", " ".join(quoted))) - flags == set()


def test_the_commands_that_cannot_run_here_are_well_formed():
    blocks = BLOCK.findall(PAGES[DOCS / "how-to/deploy.md"])
    ours = [words for _, block in blocks for words in commands(block) if words[0] == "copasym"]
    assert [parse(words[1:]).command for words in ours] == ["screen"]


def test_every_benchmark_and_setting_that_the_manual_names_exists():
    manual = "".join(WRITTEN.values())
    modules = set(re.findall(r"\b((?:accuracy|timing)\.\w+)", manual))
    assert len(modules) > 8
    files = [ROOT / "benchmarks" / f"{name.replace('.', '/')}.py" for name in modules]
    assert [file.name for file in files if not file.exists()] == []
    users = ("compose.yaml", "tests/live.py", "tests/conftest.py")
    code = source_texts() + "".join((ROOT / name).read_text("utf-8") for name in users)
    assert [name for name in re.findall(r"COPASYM_\w+", manual) if name not in code] == []


def test_the_labels_that_a_reader_is_told_to_press_exist():
    guides = [*(DOCS / page for page in WORKED), *DOCS.glob("guide/*.md")]
    labels = {
        " ".join(x.split()) for p in guides for x in re.findall(r"\*\*(.+?)\*\*", PAGES[p], re.S)
    }
    assert len(labels) > 15
    assert [label for label in labels if label not in source_texts()] == []


def test_the_pages_tips_are_the_glossarys_texts():
    glossary = PAGES[DOCS / "glossary.md"]
    assert all(
        HELP[key] == term.meaning and HELP[key] in glossary for key, term in GLOSSARY.items()
    )
    app = visit("risk")
    tips = " ".join(one.help for one in (*app.metric, *app.number_input, *app.selectbox))
    for key in ("var", "es", "horizon", "leader"):
        assert GLOSSARY[key].meaning in tips.replace("\\", "")


def test_every_paper_that_is_cited_is_in_the_bibliography():
    last_author = r"([^\W\d]+)(?:'s)?\s\(?((?:19|20)\d\d)\)"
    listed = set(re.findall(last_author, "\n".join((*REFERENCES, *FURTHER_SOURCES))))
    cited = set(re.findall(last_author, source_texts() + "".join(WRITTEN.values())))
    assert len(listed) > 30
    assert {(name, year) for name, year in cited if name[0].isupper()} - listed == set()


def test_every_link_between_the_docs_leads_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), (page, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", PAGES[target], re.M)
                slugs = [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
                assert anchor in slugs, (page, anchor)
