from django.urls import path

from connections.service import equipment_views, views

app_name = "service"
urlpatterns = [
    path("connections/", views.ConnectionList.as_view(), name="list"),
    path("connections/new/", views.ConnectionEdit.as_view(), name="create"),
    path("connections/suggest/", views.suggest, name="suggest"),
    path("connections/<int:pk>/", views.ConnectionPage.as_view(), name="detail"),
    path("connections/<int:pk>/edit/", views.ConnectionEdit.as_view(), name="edit"),
    path("connections/<int:pk>/history/", views.ConnectionHistory.as_view(), name="history"),
    path("connections/<int:pk>/remove/", equipment_views.RemoveConnection.as_view(), name="remove"),
    path("installations/<int:pk>/rentals/", equipment_views.ChangeRentals.as_view(), name="rentals"),
]
