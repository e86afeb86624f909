import pytest
from django.test import Client

from billing.api.models import Scope
from billing.api.operations import draw_secret, make_token


class System:
    """Another system, with its token."""

    def __init__(self, manager, scopes):
        self.token = make_token("Test system", scopes, by=manager)
        headers = {"Authorization": f"Bearer {draw_secret(self.token, by=manager)}"}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def get(self, path, status=200, **query):
        return self._answer(self.client.get(f"/api/v1/{path}", query), status)

    def post(self, path, body, status=200):
        return self._answer(self.client.post(f"/api/v1/{path}", body, "application/json"), status)

    def refused(self, path, body):
        """The message at each place that is wrong."""
        return {tuple(one["at"]): one["message"] for one in self.post(path, body, 422)["errors"]}

    def _answer(self, response, status):
        assert response.status_code == status, response.text
        return response.json(parse_float=lambda text: pytest.fail(f"{text} is a float."))


@pytest.fixture
def system_with(office):
    return lambda scopes: System(office.manager, scopes)


@pytest.fixture
def system(system_with):
    return system_with(Scope)
