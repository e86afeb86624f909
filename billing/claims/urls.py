from django.urls import path

from billing.claims import views

app_name = "claims"
urlpatterns = [
    path("claims/", views.BatchList.as_view(), name="list"),
    path("claims/export/", views.Export.as_view(), name="export"),
    path("claims/agreement/", views.AgreementEdit.as_view(), name="agreement"),
    path("claims/agreement/history/", views.AgreementHistory.as_view(), name="history"),
    path("claims/<int:number>/", views.BatchPage.as_view(), name="batch"),
    path("claims/<int:number>/file/", views.download, name="download"),
]
