from django.urls import path

from billing.reports import bookkeeping_views, views

app_name = "reports"
urlpatterns = [
    path("reports/", views.Index.as_view(), name="index"),
    path("reports/sales/", views.Sales.as_view(), name="sales"),
    path("reports/vat/", views.Vat.as_view(), name="vat"),
    path("reports/subsidy/", views.Subsidy.as_view(), name="subsidy"),
    path("reports/unbilled/", views.Unbilled.as_view(), name="unbilled"),
    path("reports/unbilled/new/", views.FindUnbilled.as_view(), name="find-unbilled"),
    path("reports/journal/", views.Journal.as_view(), name="journal"),
    path("reports/accounts/", bookkeeping_views.AccountNumbers.as_view(), name="accounts"),
    path("reports/accounts/edit/", bookkeeping_views.EditAccountNumbers.as_view(), name="edit-accounts"),
    path("reports/closed/", bookkeeping_views.Closings.as_view(), name="closings"),
    path("reports/closed/new/", bookkeeping_views.ClosePeriod.as_view(), name="close"),
]
