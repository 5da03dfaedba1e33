"""A visitor's choices. They outlive page switches, and the address bar always holds them.

Streamlit's own binding reads a link only for the widgets on the page that is open, but the filter
that was chosen on Margins has to apply on a link to Tails. So choices are kept here, as the text
that stands in the link, and widgets are views of them.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import streamlit as st

from copasym_core.errors import CopasymError

Value = TypeVar("Value")

_STORE, _LINK, _IGNORED = "choices", "last_link", "ignored_choices"
# What an address with no choices stands for. In any other, the sample's pair is its first two.
OPENING = {"y": "WTI", "example": "oil"}


def stored() -> dict[str, str]:
    return st.session_state.setdefault(_STORE, {})


@dataclass(frozen=True)
class Choice(Generic[Value]):
    # Its name in a link, which later releases have to keep.
    key: str
    default: Value
    # Raises ValueError or KeyError for text that is no valid choice.
    parse: Callable[[str], Value]

    def get(self) -> Value:
        if (text := stored().get(self.key)) is None:
            return self.default
        try:
            return self.parse(text)
        except (ValueError, KeyError) as problem:
            del stored()[self.key]
            cure = str(problem) if isinstance(problem, CopasymError) else ""
            st.session_state.setdefault(_IGNORED, {})[f"{self.key}={text[:40]}"] = cure
            return self.default

    def set(self, value: Value) -> None:
        if value == self.default or value is None:
            stored().pop(self.key, None)
        else:
            stored()[self.key] = str(value)

    def widget(self) -> dict[str, Any]:
        """The arguments that make a widget show and change this choice."""
        return bind(self.key, self.get(), self.set)


def bind(name: str, value: Any, change: Callable[[Any], None]) -> dict[str, Any]:
    """The arguments for a widget that shows `value`, and hands a new one to `change`."""
    key = f"widget_{name}"
    st.session_state[key] = value
    return {"key": key, "on_change": lambda: change(st.session_state[key])}


def one_of(key: str, options: Collection[Any], default: Any = ...) -> Choice[Any]:
    """The default is the first option unless it is given."""
    by_text = {str(option): option for option in options}
    return Choice(key, next(iter(options)) if default is ... else default, by_text.__getitem__)


def within(key: str, default: Any, low: float, high: float) -> Choice[Any]:
    def parse(text: str) -> Any:
        if not low <= (value := type(default)(text)) <= high:
            raise ValueError(text)
        return value

    return Choice(key, default, parse)


def flag(key: str) -> Choice[bool]:
    return one_of(key, (False, True))


def read_link() -> None:
    """Adopt a new visit's link, or one that the Back button restored. A page switch has none."""
    link = st.query_params.to_dict()
    if link and link != st.session_state.get(_LINK):
        st.session_state[_STORE], st.session_state[_LINK] = dict(link), link


def replace_all(link: dict[str, str]) -> None:
    kept = stored()
    kept.clear()
    kept.update(link)
    write_link()


def write_link() -> None:
    st.session_state[_LINK] = link = {} if stored() == OPENING else dict(stored())
    if st.query_params.to_dict() != link:
        st.query_params.from_dict(link)


def ignored() -> dict[str, str]:
    """Choices in the link that could not be used, with any cure. Each is told once."""
    return st.session_state.pop(_IGNORED, {})
