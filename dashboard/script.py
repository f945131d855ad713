"""What Streamlit runs, from the top, for every click in every browser."""

import streamlit as st

from dashboard.app import show
from dashboard.server.installation import SERVING

(installation,) = SERVING
show(installation.db, lambda: installation.actor(st.context.cookies))
