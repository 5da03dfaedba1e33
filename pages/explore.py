import streamlit as st

from copasym_app.ui import examples, session, show
from copasym_app.ui.data import corrections
from copasym_app.ui.explore import component, events
from copasym_app.ui.look import EXPLORE_STYLE
from copasym_app.ui.portfolio import controls
from copasym_app.wording.methods.explore import METHODS
from copasym_core.errors import CopasymError

st.html(EXPLORE_STYLE)
events.follow_link()
# Always there, so that a message coming or going does not make the browser build the view again.
messages, view = st.container(key="explore_messages"), st.container(gap=None)
analysis = None
with messages:
    examples.fetch_wanted()
    try:
        analysis = session.analysis()
    except CopasymError as problem:
        show.error(problem)
        corrections.offer_for(problem)
        controls.offer_more_rows("explore")
if analysis:
    with view:
        component.draw(analysis)
    show.method(*METHODS, pair=analysis.pair)
