from django.urls import path

from utility.imports import views

app_name = "imports"
urlpatterns = [
    path("imports/", views.ImportList.as_view(), name="list"),
    path("imports/new/", views.Upload.as_view(), name="create"),
    path("imports/<int:pk>/", views.ImportPage.as_view(), name="detail"),
    path("imports/<int:pk>/problems/", views.problems, name="problems"),
    path("imports/templates/<slug:kind>/", views.template, name="template"),
    path("imports/exports/", views.Exports.as_view(), name="exports"),
    path("imports/exports/<slug:kind>/", views.export, name="export"),
]
