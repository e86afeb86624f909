from django.urls import path

from billing.invoices import views

app_name = "invoices"
urlpatterns = [
    path("invoices/", views.InvoiceList.as_view(), name="list"),
    path("invoices/<int:number>/", views.InvoicePage.as_view(), name="detail"),
]
