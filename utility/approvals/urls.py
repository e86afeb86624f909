from django.urls import path

from utility.approvals import views

app_name = "approvals"
urlpatterns = [
    path("approvals/", views.Inbox.as_view(), name="inbox"),
    path("approvals/<int:pk>/", views.Decision.as_view(), name="detail"),
]
