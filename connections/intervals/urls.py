from django.urls import path

from connections.intervals import views

app_name = "intervals"
urlpatterns = [
    path("meters/<int:pk>/intervals/", views.IntervalPage.as_view(), name="meter"),
    path("meters/<int:pk>/intervals/discard/", views.DiscardIntervals.as_view(), name="discard"),
]
