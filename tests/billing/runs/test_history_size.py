import pytest
from django.db import connection, transaction

from billing.runs.chunks import bill_chunk, lay_out
from billing.runs.operations import open_run
from tests.support.office import day


def steps_of_a_chunk(office, month, issued):
    """How many instructions SQLite carries out, which does not depend on the machine."""
    run = open_run(day(month), day(issued), by=None, make_documents=False)
    first, *others = lay_out(run.pk)
    steps = []
    connection.connection.set_progress_handler(lambda: steps.append(1), 1)
    try:
        assert len(bill_chunk(run.pk, first)) == 3
    finally:
        connection.connection.set_progress_handler(None, 1)
    for chunk in others:
        bill_chunk(run.pk, chunk)
    return len(steps)


@pytest.mark.skipif(
    connection.vendor != "sqlite", reason="PostgreSQL rightly scans tables as small as these."
)
def test_a_chunk_does_not_read_the_rest_of_the_town(office, monkeypatch):
    monkeypatch.setattr("billing.runs.chunks.CHUNK_SIZE", 3)

    def steps_in_a_town_of(size):
        with transaction.atomic():
            for _ in range(size):
                office.installation()
            office.bill("1991-01")
            steps = steps_of_a_chunk(office, "1991-02-01", "1991-03-01")
            transaction.set_rollback(True)
        return steps

    assert steps_in_a_town_of(60) < 1.05 * steps_in_a_town_of(6)
