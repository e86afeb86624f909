import re
from datetime import UTC, datetime

import pytest
import time_machine
from django.test import Client


@pytest.fixture
def clock():
    with time_machine.travel(datetime(1991, 4, 1, 12, tzinfo=UTC), tick=False) as traveller:
        yield traveller


@pytest.fixture
def ask(db, django_capture_on_commit_callbacks, mailoutbox):
    """Asks for a link as a visitor would. The response has the `link` that was mailed, if any."""

    def ask(address, **request):
        before = len(mailoutbox)
        with django_capture_on_commit_callbacks(execute=True):
            response = Client().post("/portal/sign-in/", {"email": address}, **request)
        response.link = re.search(r"http\S+", mailoutbox[-1].body)[0] if mailoutbox[before:] else None
        return response

    return ask


@pytest.fixture
def visitor(ask):
    def sign_in(customer):
        client = Client()
        assert client.post(ask(customer.email).link).status_code == 302
        return client

    return sign_in
