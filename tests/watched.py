"""The real server, in a process that can be asked what it holds. It looks up no address."""

import gc
import io
import json
import socket
import sys
import threading
import time
import weakref
from collections import deque
from contextlib import contextmanager

from tests import live


@contextmanager
def watched_dashboard(entry="serve", **env):
    """Yields the address, and a function that puts a question to the server's process."""
    ours, theirs = socket.socketpair()
    command = [sys.executable, "-m", "tests.watched", entry, str(theirs.fileno())]
    with ours, theirs, live.dashboard(command, env, pass_fds=[theirs.fileno()]) as (url, _):
        ours.settimeout(live.PATIENCE / 1000)
        answers = ours.makefile()

        def ask(*question):
            ours.sendall(f"{json.dumps(question)}\n".encode())
            return json.loads(answers.readline())

        yield url, ask


def eventually(check, seconds=25):
    """Whether the check came true in that time."""
    deadline = time.monotonic() + seconds
    while not (passed := check()) and time.monotonic() < deadline:
        time.sleep(0.5)
    return passed


class Watcher:
    def __init__(self):
        from streamlit import net_util

        from copasym_data.series import Series

        self._lookups, self._series = [], weakref.WeakSet()
        net_util.get_external_ip = lambda: self._lookups.append("external")
        net_util.get_internal_ip = lambda: self._lookups.append("internal")
        check = Series.__post_init__

        def check_and_watch(series):
            check(series)
            self._series.add(series)

        Series.__post_init__ = check_and_watch

    def lookups(self):
        return self._lookups

    def unguarded_lookups(self, origin):
        """Those that Streamlit makes for this origin, where nothing stands before it."""
        from streamlit.web.server.server_util import is_url_from_allowed_origins

        is_url_from_allowed_origins(origin)
        made, self._lookups[:] = list(self._lookups), []
        return made

    def series(self):
        """The names of those that are still in memory. Asking collects no garbage."""
        return sorted({series.name for series in list(self._series)})

    def frozen_sessions(self):
        from streamlit.runtime.app_session import AppSession

        def count():
            return sum(type(item) is AppSession for item in gc.get_objects())

        frozen_objects, visible = gc.get_freeze_count(), count()
        gc.unfreeze()
        frozen = count() - visible
        gc.freeze()
        return {"objects": frozen_objects, "sessions": frozen}

    def files_with(self, text):
        """How many byte strings hold this text: uploads, and files for download."""
        wanted = text.encode()
        waiting, seen, found = [sys.modules, *gc.get_objects()], set(), 0
        while waiting:
            item = waiting.pop()
            if id(item) in seen:
                continue
            seen.add(id(item))
            if type(item) in (bytes, bytearray):
                found += len(item) > 1000 and wanted in item
            elif isinstance(item, io.BytesIO) and not item.closed:
                found += wanted in item.getvalue()
            else:
                waiting += gc.get_referents(item)
        return found

    def holders(self, name):
        """The references that keep a series or its file alive, for a failure's message."""
        wanted = {id(series) for series in list(self._series) if series.name == name}
        parents, waiting = {id(sys.modules): None}, deque([sys.modules])

        def is_wanted(item):
            is_file = type(item) is bytes and len(item) > 1000 and f"{name},".encode() in item
            return is_file or id(item) in wanted

        while waiting and not is_wanted(waiting[0]):
            parent = waiting.popleft()
            for item in gc.get_referents(parent):
                if id(item) not in parents and type(item) not in (str, int, float):
                    parents[id(item)] = parent
                    waiting.append(item)
        chain, item = [], waiting[0] if waiting else None
        while item is not None:
            chain.append(getattr(item, "__qualname__", type(item).__name__))
            item = parents[id(item)]
        return " < ".join(chain) or "a running thread, or uncollected garbage"

    def age(self, hours):
        from copasym_app.server.memory import STORE

        for work in list(STORE._works):
            work.used -= hours * 3600

    def answer(self, line):
        for text in line.makefile():
            name, *arguments = json.loads(text)
            line.sendall(f"{json.dumps(getattr(self, name)(*arguments))}\n".encode())


def main(entry, descriptor):
    from copasym_app import cli
    from copasym_app.server import launch, memory

    memory._SWEEP_SECONDS = 2
    # No test of this server needs the kernels, and every other server compiles them.
    launch._COMPILE_DELAY = 3600
    line = socket.socket(fileno=int(descriptor))
    threading.Thread(target=Watcher().answer, args=[line], daemon=True).start()
    if entry == "serve":
        cli.main(["serve"])
    else:
        from streamlit.web.cli import main as streamlit

        streamlit(["run", "app.py"])


if __name__ == "__main__":
    main(*sys.argv[1:])
