from django.urls import path

from utility.jobs import views

app_name = "jobs"
urlpatterns = [path("jobs/<int:pk>/", views.JobPage.as_view(), name="detail")]
