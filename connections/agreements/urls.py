from django.urls import path

from connections.agreements import pages, views
from connections.agreements.models import Agreement

app_name = "agreements"
urlpatterns = [
    path("agreements/", views.AgreementList.as_view(), name="list"),
    *pages.routes(Agreement, views.ApplicationPage, pages.End),
    path("installations/<int:pk>/subsidy/", views.GrantSubsidy.as_view(), name="grant-subsidy"),
    path("installations/<int:pk>/subsidy/end/", views.EndSubsidy.as_view(), name="end-subsidy"),
]
