from copasym_app.ui import session, show

show.context(session.analysis().pair)
