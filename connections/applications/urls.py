from django.urls import path

from connections.applications import step_views, views

app_name = "applications"
urlpatterns = [
    path("applications/", views.ApplicationList.as_view(), name="list"),
    path("applications/new/", views.NewApplication.as_view(), name="create"),
    path("applications/preview/", views.preview, name="preview"),
    path("applications/<int:pk>/", views.ApplicationPage.as_view(), name="detail"),
    path("applications/<int:pk>/edit/", views.EditApplication.as_view(), name="edit"),
    path("applications/<int:pk>/history/", views.ApplicationHistory.as_view(), name="history"),
    path("applications/<int:pk>/pdf/", views.quote_pdf, name="pdf"),
    path("applications/<int:pk>/submit/", step_views.Submit.as_view(), name="submit"),
    path("applications/<int:pk>/accept/", step_views.Accept.as_view(), name="accept"),
    path("applications/<int:pk>/invoice/", step_views.IssueInvoice.as_view(), name="invoice"),
    path("applications/<int:pk>/start/", step_views.StartWork.as_view(), name="start"),
    path("applications/<int:pk>/connect/", step_views.Connect.as_view(), name="connect"),
    path("applications/<int:pk>/call-off/", step_views.CallOff.as_view(), name="call-off"),
]
