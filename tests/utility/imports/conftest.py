from datetime import date

import pytest

from utility.imports.operations import import_file


@pytest.fixture
def bring_in(db):
    """Imports these lines as a file of that kind."""

    def bring_in(kind, *lines, **options):
        defaults = {"by": None, "today": date(2001, 1, 1)}
        return import_file(kind, "\n".join(lines).encode(), **defaults | options)

    return bring_in
