"""Using the Explore view in a browser, by what is drawn on it."""

from playwright.sync_api import expect


def ready(page):
    """Every panel is drawn, and the cost has come."""
    expect(page.locator(".cx[aria-busy=false] .cx-figure")).to_be_attached()


def panel(page, name):
    return page.locator(f"[data-panel={name}]")


def pixel(page, name, across, up):
    """At these shares of the way along the axes that Plotly has drawn."""
    return (
        panel(page, name)
        .locator(".js-plotly-plot")
        .evaluate(
            """(chart, [across, up]) => {
            const box = chart.getBoundingClientRect(), {l, t, w, h} = chart._fullLayout._size;
            return [box.left + l + across * w, box.top + t + (1 - up) * h];
        }""",
            [across, up],
        )
    )


def drag(page, name, *places):
    first, *rest = (pixel(page, name, *place) for place in places)
    page.mouse.move(*first)
    page.mouse.down()
    for place in rest:
        page.mouse.move(*place)
    page.mouse.up()


def brush(page, start, end):
    drag(page, "timeline", (start, 0.5), (end, 0.5))
