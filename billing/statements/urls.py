from django.urls import path

from billing.statements import views

app_name = "statements"
urlpatterns = [
    path("customers/<int:pk>/statement/", views.StatementPage.as_view(), name="statement"),
    path("customers/<int:pk>/statement/pdf/", views.StatementPdf.as_view(), name="pdf"),
]
