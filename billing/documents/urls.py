from django.urls import path

from billing.documents import views

app_name = "documents"
urlpatterns = [
    path("invoices/<int:number>/pdf/", views.invoice, name="invoice"),
    path("documents/runs/<int:pk>/", views.progress, name="progress"),
]
