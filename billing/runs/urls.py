from django.urls import path

from billing.runs import review_views, views

app_name = "runs"
urlpatterns = [
    path("runs/", views.RunList.as_view(), name="list"),
    path("runs/new/", views.NewTrial.as_view(), name="create"),
    path("runs/<int:pk>/", views.RunPage.as_view(), name="detail"),
    path("runs/<int:pk>/start/", views.StartRun.as_view(), name="start"),
    path("runs/<int:pk>/items/", views.ItemList.as_view(), name="items"),
    path("held/", review_views.LeftOverList.as_view(), name="left-over"),
    path("held/<int:pk>/", review_views.ItemPage.as_view(), name="item"),
]
