import pytest

from mdirp.solving import diagnose


@pytest.fixture(autouse=True)
def unhurried_explanations(monkeypatch):
    """What an explanation finds must not depend on how busy the machine is."""
    monkeypatch.setattr(diagnose, "_DEFAULT_SECONDS", 300)
    monkeypatch.setattr(diagnose, "_SECONDS_TO_CONFIRM", 300)
