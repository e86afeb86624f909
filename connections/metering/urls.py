from django.urls import path

from connections.metering import meter_views, reading_views, sheet_views

app_name = "metering"
urlpatterns = [
    path("meters/", meter_views.MeterList.as_view(), name="meters"),
    path("meters/<int:pk>/", meter_views.MeterPage.as_view(), name="meter"),
    path("meters/<int:pk>/edit/", meter_views.MeterEdit.as_view(), name="edit-meter"),
    path("meters/<int:pk>/history/", meter_views.MeterHistory.as_view(), name="meter-history"),
    path("meters/<int:pk>/exchange/", meter_views.ExchangeMeter.as_view(), name="exchange"),
    path("meters/<int:pk>/read/", reading_views.NewReading.as_view(), name="new-reading"),
    path("installations/<int:pk>/meter/", meter_views.InstallMeter.as_view(), name="install"),
    path("readings/", reading_views.ReadingList.as_view(), name="readings"),
    path("readings/doubtful/", reading_views.ReadingQueue.as_view(), name="queue"),
    path("readings/<int:pk>/", reading_views.ReadingPage.as_view(), name="reading"),
    path("sheets/", sheet_views.SheetList.as_view(), name="sheets"),
    path("sheets/sheet/", sheet_views.SheetPage.as_view(), name="sheet"),
    path("sheets/print/", sheet_views.print_sheet, name="print-sheet"),
    path("sheets/meters/<int:pk>/", sheet_views.save_row, name="save-row"),
]
