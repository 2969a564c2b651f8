"""The script that Streamlit runs for every click."""

from mdirp.dashboard.navigation import show_current_page

show_current_page()
