from django.urls import path

from connections.cutoffs import views

app_name = "cutoffs"
urlpatterns = [
    path("cut-offs/", views.CutoffList.as_view(), name="list"),
    path("cut-offs/new/", views.LogCutoff.as_view(), name="create"),
    path("cut-offs/<int:pk>/", views.CutoffPage.as_view(), name="detail"),
    path("cut-offs/<int:pk>/history/", views.CutoffHistory.as_view(), name="history"),
    path("cut-offs/<int:pk>/review/", views.ReviewBreach.as_view(), name="review"),
    path("cut-offs/<int:pk>/remove/", views.RemoveCutoff.as_view(), name="remove"),
]
