import pytest


@pytest.fixture
def customer(office):
    """Whatever a test does to this customer, the books must hold afterwards."""
    yield office.customer()
    assert office.breaks() == []
