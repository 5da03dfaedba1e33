"""Fields that were released under another name."""

from collections.abc import Callable
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def renamed_fields(**new_names: str) -> Callable[[_Class], _Class]:
    """Let a dataclass's old field names work as attributes, as keywords and in pickles."""

    def current(values: dict[str, Any]) -> dict[str, Any]:
        kept = {name: value for name, value in values.items() if name not in new_names}
        return kept | {new: values[old] for old, new in new_names.items() if old in values}

    def decorate(cls: Any) -> Any:
        build = cls.__init__
        cls.__init__ = wraps(build)(lambda *args, **named: build(*args, **current(named)))
        cls.__setstate__ = lambda self, state: self.__dict__.update(current(state))
        cls.old_fields = tuple(new_names)
        for old, new in new_names.items():
            setattr(cls, old, property(attrgetter(new)))
        return cls

    return decorate
