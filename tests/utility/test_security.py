import json
import logging
import subprocess
import sys

import pytest
from django.http import HttpResponse
from django.urls import path, reverse
from playwright.sync_api import expect

from tests.support.processes import MANAGE, wait_for
from utility import urls
from utility.logs import HideSecretAddresses
from utility.processes.programs import child_environment
from utility.security import client_address
from utility.staff.access import Access, allow

PRODUCTION = {"RAFVEITA_PRODUCTION": "1", "RAFVEITA_PUBLIC_URL": "https://rafveita.example"}
_THROUGH_A_PROXY = """
import django, json
django.setup()
from django.test import Client
plain, secure = (
    Client().get("/customers/", headers={"Host": "rafveita.example", "X-Forwarded-Proto": scheme})
    for scheme in ("http", "https")
)
print(json.dumps([plain.url, secure.url, secure["Strict-Transport-Security"]]))
"""


def run(*command, **environment):
    environment = child_environment(DJANGO_SETTINGS_MODULE="utility.settings", **environment)
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_production_passes_the_deployment_checks():
    result = run(*MANAGE, "check", "--deploy", "--fail-level=WARNING", RAFVEITA_DEBUG="1", **PRODUCTION)
    assert (result.stderr, result.stdout) == ("", "System check identified no issues (0 silenced).\n")


def test_production_answers_only_through_tls():
    result = run(sys.executable, "-c", _THROUGH_A_PROXY, **PRODUCTION)
    plain, secure, strict = json.loads(result.stdout)
    assert (plain, secure) == ("https://rafveita.example/customers/", "/sign-in/?next=/customers/")
    assert strict.startswith("max-age=31536000")


@pytest.mark.parametrize(
    ("environment", "named"),
    [
        (PRODUCTION | {"RAFVEITA_PUBLIC_URL": "http://rafveita.example"}, "RAFVEITA_PUBLIC_URL"),
        ({"RAFVEITA_STORAGE_OPTIONS": "{secret_key: hunter2}"}, "RAFVEITA_STORAGE_OPTIONS"),
    ],
)
def test_a_faulty_environment_is_named(environment, named):
    result = run(*MANAGE, "verify", **environment)
    assert result.returncode == 1 and named in result.stderr
    assert "Traceback" not in result.stderr and "hunter2" not in result.stderr


@pytest.mark.parametrize(
    ("proxies", "forwarded", "believed"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1, 192.0.2.2", "192.0.2.2"),
        (2, "192.0.2.1, 192.0.2.2, 192.0.2.3", "192.0.2.2"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "nonsense", "127.0.0.1"),
    ],
)
def test_only_our_proxies_say_who_is_calling(rf, settings, proxies, forwarded, believed):
    settings.PROXIES = proxies
    request = rf.get("/", headers={"X-Forwarded-For": forwarded})
    assert client_address(lambda seen: seen.META["REMOTE_ADDR"])(request) == believed


def test_a_secret_address_stays_out_of_the_log():
    link = f"/password/new/MQ/d0abcd-{'5f' * 16}/"
    record = logging.makeLogRecord({"name": "django.request", "msg": "Forbidden: %s", "args": (link,)})
    assert HideSecretAddresses().filter(record)
    assert record.getMessage() == "Forbidden: /password/new/MQ/…/"


@allow(Access.PUBLIC)
def inline(request):
    return HttpResponse("<h1 style='color: red'>Safe</h1><script>document.body.innerText = 'Run'</script>")


urlpatterns = [path("inline/", inline), *urls.urlpatterns]


@pytest.mark.urls(__name__)
def test_the_browser_refuses_inline_code_but_shows_our_pages(page, office, javascript_errors):
    page.goto("/inline/")
    expect(page.get_by_role("heading", name="Safe")).to_have_css("color", "rgb(0, 0, 0)")
    wait_for(lambda: page.title() == "" and len(javascript_errors) == 2)
    assert all("Content Security Policy" in error for error in javascript_errors)
    javascript_errors.clear()

    page.goto("/api/v1/")
    expect(page.get_by_text("/api/v1/readings").first).to_be_visible()


def test_a_pdf_is_left_to_the_browsers_viewer(office):
    office.read(office.installation(), "1991-02-01", 1400)
    (invoice,) = office.bill("1991-01")
    page = office.client().get(invoice.get_absolute_url())
    assert "default-src 'self'" in page["Content-Security-Policy"]
    pdf = office.client().get(reverse("documents:invoice", args=[invoice.number]))
    assert pdf.content.startswith(b"%PDF") and "Content-Security-Policy" not in pdf
