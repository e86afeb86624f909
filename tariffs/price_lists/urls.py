from django.urls import path

from tariffs.price_lists import table_views, views

app_name = "price_lists"
urlpatterns = [
    path("prices/", views.Overview.as_view(), name="list"),
    path("prices/load/", views.LoadPage.as_view(), name="load"),
    path("prices/compare/", views.ComparePage.as_view(), name="compare"),
    path("prices/on/<str:schedule>/<str:day>/", views.version_on, name="on"),
    path("prices/<int:pk>/", views.VersionPage.as_view(), name="detail"),
    path("prices/<int:pk>/pdf/", views.version_pdf, name="pdf"),
    path("prices/<int:pk>/yaml/", views.version_yaml, name="yaml"),
    path("rates/", table_views.Rates.as_view(), name="rates"),
    path("rates/vat/new/", table_views.TaxRatePage.as_view(), name="new-vat"),
    path("rates/vat/<int:pk>/", table_views.TaxRatePage.as_view(), name="vat"),
    path("rates/steps/new/", table_views.PriceStepPage.as_view(), name="new-step"),
    path("rates/steps/<int:pk>/", table_views.PriceStepPage.as_view(), name="step"),
    path("rates/indexes/new/", table_views.BuildingIndexPage.as_view(), name="new-index"),
    path("rates/indexes/<int:pk>/", table_views.BuildingIndexPage.as_view(), name="index"),
]
