"""The script that Streamlit runs for every click."""

from mdirp.dashboard.shell.frame import show_current_page

show_current_page()
