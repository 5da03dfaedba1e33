"""Entry for `streamlit run app.py`.

It only names the real script: with `pages/` beside that script, Streamlit would skip it on a first
visit to any page but the first.
"""

import streamlit as st

from copasym_app.server import NAVIGATION, assets
from copasym_app.server.launch import lifespan, prepare

app = st.App(NAVIGATION, lifespan=lifespan, routes=assets.routes(), middleware=prepare())
