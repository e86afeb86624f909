from django.urls import path

from billing.bank import views

app_name = "bank"
urlpatterns = [
    path("payments/unmatched/", views.Queue.as_view(), name="unmatched"),
    path("payments/bank/", views.RowList.as_view(), name="rows"),
    path("payments/bank/<int:pk>/", views.RowPage.as_view(), name="row"),
    path("payments/bank/<int:pk>/history/", views.RowHistory.as_view(), name="history"),
    path("payments/bank/<int:pk>/set-aside/", views.SetAside.as_view(), name="set-aside"),
    path("payments/bank/<int:pk>/requeue/", views.Requeue.as_view(), name="requeue"),
]
