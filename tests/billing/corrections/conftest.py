from functools import partial

import pytest

from tests.support import changeovers


@pytest.fixture
def make(office):
    return partial(changeovers.make, office)


@pytest.fixture
def undo(office):
    return partial(changeovers.undo, office)
