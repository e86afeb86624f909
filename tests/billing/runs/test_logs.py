import logging


def test_month_end_is_logged(office, caplog, django_capture_on_commit_callbacks):
    caplog.set_level(logging.INFO, "rafveita.events")
    for _ in range(2):
        office.read(office.installation(), "1991-02-01", 1400)
    with django_capture_on_commit_callbacks(execute=True):
        run = office.run("1991-01")
        office.run("1991-01")
    started = "Month end for 1991-01 is started by clerk."
    finished = f"Run {run.pk} is finished."
    assert caplog.messages == [started, "Numbers 1 to 2 are issued.", finished, started, finished]
