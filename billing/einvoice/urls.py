from django.urls import path

from billing.einvoice import views

app_name = "einvoice"
urlpatterns = [path("invoices/<int:number>/ubl/", views.download, name="download")]
