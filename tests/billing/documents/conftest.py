import pytest


@pytest.fixture
def folder(settings, tmp_path):
    """An empty document store."""
    location = tmp_path / "documents"
    settings.STORAGES = {
        **settings.STORAGES,
        "default": {**settings.STORAGES["default"], "OPTIONS": {"location": location}},
    }
    return location


@pytest.fixture
def three_homes(office):
    """Read on 1 February 1991, and not yet billed."""
    for _ in range(3):
        office.read(office.installation(), "1991-02-01", 1412)
