from django.urls import path

from billing.first_run import views

app_name = "first_run"
urlpatterns = [path("first-run/<str:secret>/", views.start, name="start")]
