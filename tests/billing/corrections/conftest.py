from datetime import date

import pytest

from billing.corrections.operations import confirm, propose


@pytest.fixture
def make(office):
    """Propose and confirm a change, and return what it issued."""

    def make(change, today=date(1992, 6, 1)):
        correction = confirm(propose(change, by=office.clerk, today=today), by=office.clerk, today=today)
        return list(correction.invoices.all())

    return make
