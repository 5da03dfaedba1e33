"""Write the manual's pages that come from the code: the reference, glossary and bibliography.

They are committed, so that they can be read in the repository. A test keeps them current.

    python -m scripts.reference
"""

import argparse
import inspect
import re
from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import copasym
import copasym_core
from copasym_app import figures
from copasym_app.cli.arguments import build_parser
from copasym_app.wording.glossary import GLOSSARY
from copasym_app.wording.references import FURTHER_SOURCES, REFERENCES

DOCS = Path(__file__).resolve().parents[1] / "docs"
_NOTICE = "<!-- Written by `make docs` from {}. Change the text there. -->"
# Each page's title, and the folders whose public names it holds. The first that fits counts.
_PAGES = {
    "portfolios": ("Portfolios", ("holdings", "currency", "portfolio", "faults", "replay")),
    "models": ("Copula models", ("copulas", "models", "figures", "gaps")),
    "risk": ("Risk from returns", ("risk",)),
    "data": ("Data and studies", ("copasym_data", "study")),
    "pairs": ("Pairs and screens", ("workflow",)),
    "tails": ("Tail tests", ("tails", "inference")),
    "direction": ("Direction tests and correlations", ("exchange", "ranks")),
}
_SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
_WIDEST_CALL = 88
_LISTS = ("Parameters", "Attributes", "Returns", "Yields", "Raises")


def pages() -> dict[Path, str]:
    """Each generated page's text, by its path."""
    written = {
        "glossary.md": _page("Glossary", "copasym_app/wording/glossary.py", _glossary()),
        "bibliography.md": _page("Bibliography", "copasym_app/wording/references.py", _sources()),
        "reference/commands.md": _page("Commands", "copasym_app/cli/arguments.py", _commands()),
    }
    charts = {
        name: one
        for name, one in vars(figures).items()
        if inspect.isfunction(one) and one.__module__ == figures.__name__ and name[0] != "_"
    }
    groups = {page: (title, "copasym_core", _public(page)) for page, (title, _) in _PAGES.items()}
    groups["charts"] = "Charts", "copasym_app.figures", charts
    groups["explore"] = "Explore", "copasym", {"explore": copasym.explore, "View": copasym.View}
    for page, (title, module, names) in groups.items():
        written[f"reference/python/{page}.md"] = _page(title, "docstrings", _module(module, names))
    return {DOCS / name: text for name, text in written.items()}


def _page(title: str, source: str, blocks: Iterable[str]) -> str:
    return "\n\n".join([f"# {title}", _NOTICE.format(source), *filter(None, blocks)]) + "\n"


def _glossary() -> Iterator[str]:
    yield "The dashboard's tips show the same texts."
    for term in sorted(GLOSSARY.values(), key=lambda term: term.name.casefold()):
        yield f"**{term.name}.** {term.meaning}"


def _sources() -> Iterator[str]:
    for heading, sources in (("Main sources", REFERENCES), ("Further sources", FURTHER_SOURCES)):
        yield f"## {heading}"
        yield "\n".join(f"- {source}" for source in sources)


def _subcommands() -> Any:
    """argparse has no public way to list a parser's commands or flags."""
    return next(action for action in build_parser()._actions if action.dest == "command")


def command_parsers() -> dict[str, argparse.ArgumentParser]:
    return _subcommands().choices


def _commands() -> Iterator[str]:
    """Each flag once, under the commands that share it."""
    yield "Alone, `copasym` starts the dashboard, and `copasym --version` prints the release."
    yield "[Scripting](scripting.md) has examples and the JSON keys."
    about = [(f"`copasym {one.dest}`", one.help) for one in _subcommands()._get_subactions()]
    yield _table(("Command", "What it does"), about)
    users: dict[tuple[str, str], list[str]] = {}
    for command, parser in command_parsers().items():
        for action in parser._actions:
            if action.dest != "help":
                users.setdefault(_flag(parser, action), []).append(f"`{command}`")
    groups: dict[str, list[tuple[str, str]]] = {}
    for row, names in users.items():
        groups.setdefault(", ".join(names), []).append(row)
    for commands, rows in groups.items():
        yield f"## Flags of {commands}"
        yield _table(("Flag", "Meaning"), rows)


def _flag(parser: argparse.ArgumentParser, action: argparse.Action) -> tuple[str, str]:
    meaning = (action.help or "").replace("%%", "%")
    value = parser._get_formatter()._format_args(action, action.dest.upper())
    if action.choices:
        value, choices = "", ", ".join(f"`{choice}`" for choice in action.choices)
        meaning = f"{choices}: {meaning}" if meaning else choices
    usage = f"{', '.join(action.option_strings)} {value}".strip()
    return f"`{usage}`", meaning


def _table(headings: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"| {left} | {right} |" for left, right in (headings, ("---", "---"), *rows))


def _public(page: str) -> dict[str, Any]:
    found = {name: getattr(copasym_core, name) for name in copasym_core.__all__}
    return {name: one for name, one in found.items() if callable(one) and _page_of(one) == page}


def _page_of(thing: Any) -> str:
    path = set(thing.__module__.split("."))
    return next(page for page, (_, folders) in _PAGES.items() if path & set(folders))


def _module(module: str, names: dict[str, Any]) -> Iterator[str]:
    """Functions first, then classes."""
    own = [name for name, one in names.items() if one.__name__ == name]
    own.sort(key=lambda name: (inspect.isclass(names[name]), name))
    yield f"In `{module}`: " + ", ".join(f"[`{name}`](#{name.lower()})" for name in own) + "."
    for name in own:
        thing = names[name]
        yield f"## {name}"
        if not inspect.isclass(thing):
            yield f"```python\n{_call(name, thing, wrap=True)}\n```"
        yield from _docstring(inspect.getdoc(thing) or "")
        if inspect.isclass(thing) and (members := list(_members(thing))):
            yield from ("**Methods and properties**", "\n".join(members))
        if older := [f"`{old}`" for old, one in names.items() if one is thing and old != name]:
            yield f"Also named {', '.join(older)}."


def _call(name: str, function: Any, *, wrap: bool = False) -> str:
    """Without the types, which the docstring gives in words."""
    words: list[str] = []
    for one in inspect.signature(function).parameters.values():
        if one.kind is one.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        if one.default is not one.empty:
            words.append(f"{one.name}={_default(one.default)}")
        elif one.name not in ("self", "cls"):
            words.append(str(one.replace(annotation=one.empty)))
    line = f"{name}({', '.join(words)})"
    if wrap and len(line) > _WIDEST_CALL:
        return f"{name}(\n" + "".join(f"    {word},\n" for word in words) + ")"
    return line


def _default(value: Any) -> str:
    """As the formatter would write it, since it checks Markdown's code too."""
    if inspect.isfunction(value):
        return value.__name__
    if is_dataclass(value) and value == type(value)():
        return f"{type(value).__name__}()"
    return repr(value).replace("'", '"')


def _members(kind: type) -> Iterator[str]:
    """Those of our own that are public and say what they do."""
    for name in dir(kind):
        member = inspect.getattr_static(kind, name)
        is_value = isinstance(member, property | cached_property)
        function = getattr(member, "fget", None) or getattr(member, "func", None)
        function = function or getattr(member, "__func__", member)
        ours = inspect.isfunction(function) and function.__module__.startswith("copasym")
        if ours and name[0] != "_" and function.__doc__:
            about = _SECTION.split(inspect.cleandoc(function.__doc__))[0]
            yield f"- `{name if is_value else _call(name, function)}`: {_line(about)}"


def _docstring(text: str) -> Iterator[str]:
    """A docstring in NumPy's style, as Markdown."""
    opening, *sections = _SECTION.split(text)
    yield from map(_line, opening.split("\n\n"))
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        if heading in _LISTS:
            yield f"**{heading}**"
            yield "\n".join(map(_item, re.split(r"\n(?=\S)", body.strip())))
        elif heading == "Examples":
            yield f"```pycon\n{body.strip()}\n```"
        else:
            yield f"**{heading}.** {_line(body)}"


def _item(text: str) -> str:
    head, _, about = text.partition("\n")
    names, _, kind = head.partition(" : ")
    return f"- `{names}`" + f" ({kind})" * bool(kind) + f": {_line(about)}" * bool(about.strip())


def _line(text: str) -> str:
    return " ".join(text.split())


if __name__ == "__main__":
    for path, page in pages().items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, "utf-8")
