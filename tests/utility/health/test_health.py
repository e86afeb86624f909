from django.db import connection

from tests.support.processes import wait_for
from utility.health import signs


def health(client):
    response = client.get("/health/")
    return response.status_code, " ".join(response.json().values())


def test_without_a_broker_the_database_is_all_there_is(db, client):
    assert client.get("/health/").json() == {
        "database": "ok",
        "broker": "unused",
        "workers": "unused",
        "scheduler": "unused",
    }


def test_a_failing_part_is_named_and_nothing_more(db, client, settings, tmp_path):
    settings.REDIS_URL = f"unix://{tmp_path}/none"
    with connection.execute_wrapper(
        lambda execute, sql, *rest: execute("SELECT * FROM gone", None, *rest[1:])
    ):
        assert health(client) == (503, "down down unknown unknown")


def test_workers_count_for_their_own_queues_and_keep_saying_so(client, broker, start_worker):
    signs.give(["billing", signs.SCHEDULER])
    assert health(client) == (503, "ok ok down ok")
    start_worker()
    assert health(client) == (200, "ok ok ok ok")
    broker.forget()
    wait_for(lambda: signs.seen(["mail"]))
    assert health(client) == (503, "ok ok ok down")
