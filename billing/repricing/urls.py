from django.urls import path

from billing.repricing import correcting_views, views

app_name = "repricing"
urlpatterns = [
    path("prices/<int:pk>/bills/", views.ReachedByVersion.as_view(), name="version-bills"),
    path("prices/<int:pk>/bills/correct/", correcting_views.CorrectAll.as_view(), name="correct-all"),
    path("prices/<int:pk>/bills/<int:number>/", correcting_views.CorrectOne.as_view(), name="correct-one"),
    path("prices/drafts/<int:pk>/bills/", views.ReachedByDraft.as_view(), name="draft-bills"),
    path("prices/drafts/<int:pk>/effect/", views.OutcomeList.as_view(), name="outcomes"),
    path("prices/drafts/<int:pk>/effect/start/", views.StartImpact.as_view(), name="start"),
    path("prices/drafts/<int:pk>/installations/", views.InstallationList.as_view(), name="installations"),
]
