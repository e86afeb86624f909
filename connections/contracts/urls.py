from django.urls import path

from connections.agreements import pages
from connections.contracts import views
from connections.contracts.models import Contract

app_name = "contracts"
urlpatterns = [
    path("contracts/", views.ContractList.as_view(), name="list"),
    *pages.routes(Contract, views.ContractDraftPage, views.EndContract),
    path("contracts/<int:pk>/renew/", views.Renew.as_view(), name="renew"),
    path("contracts/<int:pk>/consent/", views.RecordConsent.as_view(), name="consent"),
]
