"""Opening pages without a browser."""

import json
from functools import cache

from streamlit.testing.v1 import AppTest

from copasym_app.server import NAVIGATION, SITE


@cache
def _first_run():
    return AppTest.from_file(NAVIGATION, default_timeout=120).run()


def visit(page, data=None, /, **link):
    """A new visitor who follows a link straight to that page."""
    app = AppTest.from_file(NAVIGATION, default_timeout=120)
    # To learn these, each AppTest would draw Explore and read every installed package's metadata.
    for known in ("_registered_pages", "_bidi_component_manager"):
        setattr(app, known, getattr(_first_run(), known))
    app.session_state["dataset"] = data
    app.query_params.update(link)
    return switch(app, page)


def switch(app, page):
    return app.switch_page(str(SITE / "pages" / f"{page}.py")).run()


def button(app, label):
    return next(item for item in app.button if item.label.startswith(label))


def upload(app, name, content):
    return app.file_uploader[0].set_value([(name, content, "text/csv")]).run()


def paste(app, text):
    app.text_area(key="holdings_text").set_value(text)
    return button(app, "Use these").click().run()


def table(app):
    """The holdings on the Risk page."""
    return app.dataframe[0].value.to_numpy().tolist()


def text(elements):
    return " ".join(element.value for element in elements)


def figures(app):
    """The large figures, by label."""
    return {item.label: item.value for item in app.metric}


def explored(app):
    """What Explore has handed to its view."""
    data = json.loads(app.get("bidi_component")[0].proto.json)
    return data | {key: json.loads(data[key]) for key in ("payload", "extras")}


def notes(app, kinds=("warning", "info")):
    """Those that stand in the open on Explore."""
    found = explored(app)["extras"]["notes"]
    return " ".join(note["text"] for note in found if note["kind"] in kinds)


def method(app):
    """The text of the page's one Method fold, once it is opened."""
    app.session_state["method"] = True
    (fold,) = (
        one for one in app.run().get("expander") + app.get("status") if "Method" in one.label
    )
    return text(fold.markdown)
