from django.urls import path

from utility.staff import views

app_name = "staff"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", views.SignOut.as_view(), name="sign-out"),
    path("language/", views.choose_language, name="language"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("users/", views.UserList.as_view(), name="list"),
    path("users/new/", views.UserEdit.as_view(), name="create"),
    path("users/<int:pk>/", views.UserEdit.as_view(), name="edit"),
    path("users/<int:pk>/history/", views.UserHistory.as_view(), name="history"),
]
