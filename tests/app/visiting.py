"""Opening pages without a browser."""

from streamlit.testing.v1 import AppTest

from copasym_app.server import NAVIGATION, SITE


def visit(page, data=None, /, **link):
    app = AppTest.from_file(NAVIGATION, default_timeout=120)
    app.session_state["dataset"] = data
    app.run()
    app.query_params.update(link)
    return switch(app, page)


def switch(app, page):
    return app.switch_page(str(SITE / "pages" / f"{page}.py")).run()


def button(app, label):
    return next(item for item in app.button if item.label.startswith(label))


def upload(app, name, content):
    return app.file_uploader[0].set_value([(name, content, "text/csv")]).run()
