from django.urls import URLPattern, path
from django.views.generic import RedirectView

from billing.api import views
from billing.api.api import api
from utility.staff.access import Access, allow

# An endpoint asks for a token instead of a signed-in user, and the reference holds no data.
_no_sign_in = allow(Access.PUBLIC)

app_name = "api"
urlpatterns = [
    path("api-tokens/", views.TokenList.as_view(), name="tokens"),
    path("api-tokens/new/", views.NewToken.as_view(), name="new-token"),
    path("api-tokens/<int:pk>/", views.TokenPage.as_view(), name="token"),
    path("api-tokens/<int:pk>/revoke/", views.RevokeToken.as_view(), name="revoke-token"),
    path("api/v1/", _no_sign_in(RedirectView.as_view(pattern_name="api:openapi-view")), name="api-root"),
    *(
        path(f"api/v1/{route.pattern}", _no_sign_in(route.callback), name=route.name)
        for route in api.urls[0]
        if isinstance(route, URLPattern) and route.name != "api-root"
    ),
]
