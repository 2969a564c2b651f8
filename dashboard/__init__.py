"""The Streamlit dashboard, installed as ``mdirp.dashboard``."""
