from django.urls import path

from billing.ledger import views

app_name = "ledger"
urlpatterns = [
    path("ledger/", views.EntryList.as_view(), name="entries"),
    path("ledger/balances/", views.BalanceList.as_view(), name="balances"),
    path("ledger/verify/", views.Verification.as_view(), name="verify"),
]
