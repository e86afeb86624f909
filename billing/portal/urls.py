from django.urls import path

from billing.portal import door_views, views

app_name = "portal"
urlpatterns = [
    path("portal/", door_views.home, name="home"),
    path("portal/sign-in/", door_views.sign_in, name="sign-in"),
    path("portal/sent/", door_views.sent, name="sent"),
    path("portal/link/<slug:secret>/", door_views.link, name="link"),
    path("portal/sign-out/", door_views.sign_out, name="sign-out"),
    path("portal/language/", door_views.choose_language, name="language"),
    path("portal/<int:customer>/", views.overview, name="overview"),
    path("portal/<int:customer>/bills/", views.bills, name="bills"),
    path("portal/<int:customer>/bills/<int:number>/", views.bill, name="bill"),
    path("portal/<int:customer>/bills/<int:number>/pdf/", views.bill_pdf, name="bill-pdf"),
    path("portal/<int:customer>/letters/<int:letter>/", views.letter, name="letter"),
    path("portal/<int:customer>/use/<int:tenancy>/", views.use, name="use"),
    path("portal/<int:customer>/use/<int:tenancy>/reading/", views.reading, name="reading"),
    path("portal/<int:customer>/settings/", views.preferences, name="preferences"),
    path("customers/<int:pk>/portal/", door_views.DemoLink.as_view(), name="demo-link"),
]
