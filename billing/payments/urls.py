from django.urls import path

from billing.payments import adjustment_views, rate_views, views

app_name = "payments"
urlpatterns = [
    path("payments/", views.PaymentList.as_view(), name="list"),
    path("payments/new/", views.FindPayer.as_view(), name="find"),
    path("payments/<int:pk>/", views.PaymentPage.as_view(), name="detail"),
    path("payments/<int:pk>/receipt/", views.receipt, name="receipt"),
    path("payments/<int:pk>/reverse/", views.ReversePayment.as_view(), name="reverse"),
    path("customers/<int:pk>/pay/", views.TakePayment.as_view(), name="take"),
    path("customers/<int:pk>/refund/", adjustment_views.AskForRefund.as_view(), name="refund"),
    path("customers/<int:pk>/write-off/", adjustment_views.AskForWriteOff.as_view(), name="write-off"),
    path("payments/adjustments/", adjustment_views.AdjustmentList.as_view(), name="adjustments"),
    path("payments/adjustments/<int:pk>/", adjustment_views.adjustment, name="adjustment"),
    path("payments/rates/", rate_views.RateList.as_view(), name="rates"),
    path("payments/rates/new/", rate_views.EditRate.as_view(), name="new-rate"),
    path("payments/rates/history/", rate_views.RateHistory.as_view(), name="rate-history"),
    path("payments/rates/<int:pk>/", rate_views.EditRate.as_view(), name="rate"),
    path("payments/rates/<int:pk>/remove/", rate_views.RemoveRate.as_view(), name="remove-rate"),
]
