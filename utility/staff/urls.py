from django.urls import path

from utility.staff import sign_in_views, two_factor_views, views

app_name = "staff"
urlpatterns = [
    path("sign-in/", sign_in_views.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", sign_in_views.EnterCode.as_view(), name="code"),
    path("sign-out/", sign_in_views.SignOut.as_view(), name="sign-out"),
    path("language/", views.choose_language, name="language"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("password/forgotten/", sign_in_views.ForgottenPassword.as_view(), name="forgotten"),
    path("password/new/<uidb64>/<token>/", sign_in_views.SetNewPassword.as_view(), name="new-password"),
    path("two-factor/", two_factor_views.Overview.as_view(), name="two-factor"),
    path("two-factor/on/", two_factor_views.TurnOn.as_view(), name="two-factor-on"),
    path("two-factor/off/", two_factor_views.TurnOff.as_view(), name="two-factor-off"),
    path("two-factor/codes/", two_factor_views.RenewCodes.as_view(), name="renew-codes"),
    path("users/", views.UserList.as_view(), name="list"),
    path("users/new/", views.UserEdit.as_view(), name="create"),
    path("users/<int:pk>/", views.UserEdit.as_view(), name="edit"),
    path("users/<int:pk>/history/", views.UserHistory.as_view(), name="history"),
    path("users/<int:pk>/unlock/", views.Unlock.as_view(), name="unlock"),
    path("users/<int:pk>/reset-two-factor/", views.ResetTwoFactor.as_view(), name="reset-two-factor"),
]
