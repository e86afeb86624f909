from django.urls import path

from connections.installations import views

app_name = "installations"
urlpatterns = [
    path("installations/", views.InstallationList.as_view(), name="list"),
    path("installations/new/", views.NewInstallation.as_view(), name="create"),
    path("installations/<int:pk>/", views.InstallationPage.as_view(), name="detail"),
    path("installations/<int:pk>/edit/", views.InstallationEdit.as_view(), name="edit"),
    path("installations/<int:pk>/history/", views.InstallationHistory.as_view(), name="history"),
    path("installations/<int:pk>/terms/", views.ChangeTerms.as_view(), name="terms"),
    path("installations/<int:pk>/billed-with/", views.SetMainPoint.as_view(), name="main-point"),
    path("installations/terms/<int:pk>/remove/", views.RemoveTerms.as_view(), name="remove-terms"),
]
