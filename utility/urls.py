"""Every app of ours brings its own routes, in its `urls.py`."""

from importlib.util import find_spec

from django.conf import settings
from django.urls import include, path

urlpatterns = [
    path("", include(f"{app}.urls"))
    for app in settings.OWN_APPS
    if app != "utility" and find_spec(f"{app}.urls")
]
