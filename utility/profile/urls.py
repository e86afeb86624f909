from django.urls import path

from utility.profile import views

app_name = "profile"
urlpatterns = [
    path("utility/", views.ProfileEdit.as_view(), name="edit"),
    path("utility/history/", views.ProfileHistory.as_view(), name="history"),
]
