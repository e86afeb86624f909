from django.urls import path

from billing.collection.views import closings, debts, letters, pauses

app_name = "collection"
urlpatterns = [
    path("debts/", debts.AgedDebt.as_view(), name="debts"),
    path("debts/steps/", debts.DaySteps.as_view(), name="day"),
    path("debts/steps/take/", debts.TakeSteps.as_view(), name="take"),
    path("debts/settings/", debts.RulesEdit.as_view(), name="rules"),
    path("debts/settings/history/", debts.RulesHistory.as_view(), name="rules-history"),
    path("debts/letters/", letters.LetterList.as_view(), name="letters"),
    path("debts/letters/<int:pk>/pdf/", letters.letter, name="letter"),
    path("debts/holds/", pauses.HoldList.as_view(), name="holds"),
    path("debts/holds/<int:pk>/lift/", pauses.LiftHold.as_view(), name="lift-hold"),
    path("debts/plans/", pauses.PlanList.as_view(), name="plans"),
    path("debts/plans/<int:pk>/", pauses.PlanPage.as_view(), name="plan"),
    path("debts/plans/<int:pk>/end/", pauses.EndPlan.as_view(), name="end-plan"),
    path("customers/<int:pk>/hold/", pauses.PlaceHold.as_view(), name="place-hold"),
    path("customers/<int:pk>/plan/", pauses.AgreePlan.as_view(), name="agree-plan"),
    path("closings/", closings.ClosingList.as_view(), name="closings"),
    path("closings/<int:pk>/", closings.ClosingPage.as_view(), name="closing"),
    path("closings/<int:pk>/work-order/", letters.work_order, name="work-order"),
    path("closings/<int:pk>/carry-out/", closings.CarryOut.as_view(), name="carry-out"),
    path("closings/<int:pk>/call-off/", closings.CallOff.as_view(), name="call-off"),
    path("closings/<int:pk>/again/", closings.OrderAgain.as_view(), name="order-again"),
    path("closings/<int:pk>/fee/", closings.ChargeReopening.as_view(), name="reopening-fee"),
    path("closings/<int:pk>/reopen/", closings.Reopen.as_view(), name="reopen"),
    path("closings/<int:pk>/reopen-early/", closings.ReopenEarly.as_view(), name="reopen-early"),
    path("installations/<int:pk>/fuses/", closings.CloseForFuses.as_view(), name="fuses"),
]
