import asyncio

import pytest
from django.contrib.contenttypes.models import ContentType
from django.http import HttpResponse
from django.urls import path
from playwright.sync_api import expect

from tests.support.processes import wait_for
from utility import urls
from utility.staff.access import Access, allow


@allow(Access.PUBLIC)
def count(request):
    return HttpResponse(f"<h1>{ContentType.objects.filter(model='seen').count()}")


@allow(Access.PUBLIC)
def broken(request):
    return HttpResponse("<script>missing()</script>", headers={"Content-Security-Policy": "img-src *"})


urlpatterns = [path("count/", count), path("broken/", broken), *urls.urlpatterns]


@pytest.mark.urls(__name__)
def test_pages_see_the_database_keep_apart_and_report_script_errors(page, open_page, javascript_errors):
    ContentType.objects.create(app_label="probe", model="seen")
    page.goto("/count/")
    expect(page.get_by_role("heading")).to_have_text("1")
    page.evaluate("document.cookie = 'who=first'")

    phone = open_page(viewport={"width": 390, "height": 800})
    phone.goto("/broken/")

    assert phone.evaluate("[innerWidth, document.cookie]") == [390, ""]
    wait_for(lambda: phone.title() == "" and javascript_errors)
    assert "missing is not defined" in javascript_errors.pop()


def test_no_event_loop_is_left_for_the_next_test(db):
    with pytest.raises(RuntimeError):
        asyncio.get_running_loop()
    assert not ContentType.objects.filter(model="seen").exists()
