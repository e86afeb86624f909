from django.urls import path

from billing.corrections import views

app_name = "corrections"
urlpatterns = [
    path("corrections/", views.CorrectionList.as_view(), name="list"),
    path("corrections/<int:pk>/", views.CorrectionPage.as_view(), name="detail"),
    path("installations/<int:pk>/move/", views.MovePage.as_view(), name="move"),
    path("changeovers/<int:pk>/undo/", views.UndoPage.as_view(), name="undo"),
    path("installations/<int:pk>/reprice/", views.RepricingPage.as_view(), name="reprice"),
    path("customers/<int:pk>/one-off/", views.OneOffPage.as_view(), name="one-off"),
    path("invoices/<int:number>/credit/", views.CancellationPage.as_view(), name="cancel"),
]
