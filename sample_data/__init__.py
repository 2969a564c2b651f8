"""Made-up sample networks, installed as ``mdirp.sample_data``."""
