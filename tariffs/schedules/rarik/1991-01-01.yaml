schedule: rarik
valid_from: 1991-01-01
name: {is: Rafmagnsveitur ríkisins, en: RARIK (State Electric Power Works)}
source: {is: Gjaldskrá nr. 534 frá 27. desember 1990, en: Price list no. 534 of 27 December 1990}
prices_are: before-vat

seasons:
  hay: {first: 06-01, last: 10-31}
  summer-supply: {first: 04-01, last: 10-31}

shared:
  F1: {name: {is: Fastagjald F1, en: Fixed charge F1}, price: 3080.00, per: year, clause: I. A.1}
  F3: {name: {is: Fastagjald F3, en: Fixed charge F3}, price: 11600.00, per: year, tax: heating, clause: I. C.1}

tariffs:
  A.1:
    name: {is: Almenn notkun, en: General use}
    clause: I. A.1
    charges:
      - {type: energy, price: 6.03}
      - {type: fixed, price: {follows: shared/F1}}
    eligibility: {alternatives: [A.4, A.5, B.1]}

  A.2:
    name: {is: Vinnuljósanotkun, en: Construction and short-term use}
    clause: I. A.2
    charges:
      - {type: energy, price: 9.04}
      - {type: fixed, price: {follows: shared/F1}}

  A.3:
    name: {is: Utanhússlýsing, en: Outdoor lighting}
    clause: I. A.3
    charges:
      - {type: energy, price: 5.52}
      - {type: fixed, price: {follows: shared/F1}}

  A.4:
    name: {is: Sumarbústaðanotkun, en: Summer cottages}
    clause: I. A.4
    charges:
      - {type: energy, price: {amount: 3.73, inferred: true}, tax: heating}
      - {type: fixed, price: {follows: {shared/F1: 4}}}
    eligibility: {cottages: only, alternatives: [A.1]}

  A.5:
    name: {is: Markmæling, en: Set demand for farms}
    clause: I. A.5
    charges:
      - {type: energy, price: 2.21, tax: heating}
      - {type: excess, price: 6.03}
      - {type: capacity, id: demand, price: 5310.00, at_least: 4}
      - {type: fixed, price: {follows: {shared/F1: 3}}}
      - {type: subsidy, price: 0.45, daily_cap: 153, only_if: subsidised, clause: VI. A.5}
      - {type: discount, price: 0.11, daily_cap: 153, only_if: subsidised, clause: VI. A.5}
    eligibility: {farms: only, least_kw: 4, most_kw: 50, only_beside: [], alternatives: [A.1, B.1]}

  B.1:
    name: {is: Aflmæling, en: Metered demand}
    purpose: {is: Stærri véla- og iðnaðarnotkun., en: Larger machinery and industry.}
    clause: I. B.1
    charges:
      - {type: energy, price: 1.91}
      - {type: demand, price: 8650.00, peaks: 4, at_least: 15, clause: "I. B.1, ákvæði 3"}
      - &reactive
        type: reactive
        price: {follows: {B.1/demand: 0.5}}
        free_percent: 50
        only_if: charge_reactive
        clause: I. ákvæði 5.1
    eligibility: {only_beside: [B.3, C.1, C.2, C.3, D.1, D.2, D.3], alternatives: [A.1, A.5]}

  B.2:
    name: {is: Súgþurrkun, en: Hay drying}
    clause: I. B.2
    season: hay
    charges:
      - {type: energy, price: 1.49}
      - {type: capacity, id: demand, price: 2500.00, per: season}

  B.3:
    name: {is: "Aflmæling, hitun", en: Metered demand for heating}
    clause: I. B.3
    heating: true
    charges:
      - {type: energy, price: 1.91, tax: heating}
      - {type: demand, price: 8650.00, peaks: 4, at_least: 15, tax: heating, clause: "I. B.3, ákvæði 3"}
      - *reactive
    eligibility: {alternatives: [D.3]}

  C.1:
    name: {is: Rofin daghitun heimila, en: Interruptible day heating for homes}
    purpose: &day-cuts {is: "Rof allt að 2 × 1,5 klst. á dag.", en: Cut off for up to 2 × 1.5 hours a day.}
    clause: I. C.1
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 1.5}
    charges:
      - {type: energy, price: 3.00, tax: heating}
      - {type: fixed, price: {follows: shared/F3}, tax: heating}
      - {type: subsidy, price: 0.63, daily_cap: 110, only_if: subsidised, clause: VI. C.1}
      - {type: discount, price: 0.16, daily_cap: 110, only_if: subsidised, clause: VI. C.1}
    eligibility: {homes: only, needs: interruptible-agreement, alternatives: [C.2, C.3]}

  C.2:
    name: {is: Næturhitun heimila, en: Night heating for homes}
    purpose: &night-cuts
      is: Rof allt að 15 klst. á dag milli kl. 07:00 og 23:00.
      en: Cut off for up to 15 hours a day between 07:00 and 23:00.
    clause: I. C.2
    heating: true
    cutoffs: {hours_a_day: 15, within: ["07:00-23:00"]}
    charges:
      - {type: energy, price: 2.03, tax: heating}
      - {type: subsidy, price: 0.38, only_if: subsidised, clause: VI. C.2}
      - {type: discount, price: 0.16, only_if: subsidised, clause: VI. C.2}
    eligibility: {homes: only, needs: interruptible-agreement, alternatives: [C.1, C.3]}

  C.3:
    name: {is: Órofin hitun heimila, en: Uninterrupted heating for homes}
    clause: I. C.3
    heating: true
    charges:
      - {type: energy, id: energy_winter, season: winter, price: 4.19, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: 3.00, tax: heating}
      - {type: fixed, price: {follows: shared/F3}, tax: heating}
    eligibility: {homes: only, most_kw: 200, alternatives: [C.1, C.2]}

  D.1:
    name: {is: Rofin daghitun, en: Interruptible day heating}
    purpose: *day-cuts
    clause: I. D.1
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 1.5}
    charges:
      - {type: energy, price: 3.00, tax: heating}
      - {type: fixed, price: {follows: shared/F3}, tax: heating}
    eligibility: {homes: never, needs: interruptible-agreement, alternatives: [D.2, D.3]}

  D.2:
    name: {is: Næturhitun, en: Night heating}
    purpose: *night-cuts
    clause: I. D.2
    heating: true
    cutoffs: {hours_a_day: 15, within: ["07:00-23:00"]}
    charges:
      - {type: energy, price: 2.03, tax: heating}
    eligibility: {homes: never, needs: interruptible-agreement, alternatives: [D.1, D.3]}

  D.3:
    name: {is: Órofin hitun, en: Uninterrupted heating}
    clause: I. D.3
    heating: true
    charges:
      - {type: energy, id: energy_winter, season: winter, price: 4.19, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: 3.00, tax: heating}
      - {type: fixed, price: {follows: shared/F3}, tax: heating}
    eligibility: {homes: never, most_kw: 200, alternatives: [B.3, D.1, D.2]}

  S.1:
    name: {is: Sumartaxti, en: Summer tariff}
    clause: I. S.1
    season: summer-supply
    charges:
      - {type: energy, price: 1.62}
      - {type: demand, price: 310.00, per: month, window: month, at_least: 75, clause: "I. S.1, ákvæði 4"}
      - *reactive
    eligibility: {needs: special-contract}

  standby:
    name: {is: Varatenging, en: Standby connection}
    clause: V. 1.3
    charges:
      - {type: energy, price: {follows: A.1/energy}}
      - {type: fixed, price: {follows: {A.5/fixed: 1, A.5/demand: 4}}}
    eligibility: {needs: special-contract}

  wholesale:
    name: {is: Heildsala til almenningsveitna, en: Wholesale to public utilities}
    clause: II. 2
    peak_minutes: 60
    charges:
      - {type: energy, id: energy_winter, season: winter, price: 1.809, clause: "II. 2, 3.2"}
      - {type: energy, id: energy_summer, season: summer, price: 0.905, clause: "II. 2, 3.2"}
      - {type: demand, price: 8209.20, peaks: 4, clause: "II. 2, 3.1"}
      - {type: fixed, name: {is: Tengigjald, en: Connection charge}, price: 277200.00}
    instalments: {of: [demand, fixed], clause: II. 5.1}
    payment_terms:
      due: {months_after: 1, day: last}
      final_due: {months_after: 1, day: last}
      clause: II. 6
    eligibility: {needs: special-contract}

  non-firm:
    name: {is: Ótryggð orka, en: Non-firm energy}
    clause: Ótryggð orka, 2
    cutoffs: {notice_minutes: 60, no_notice_for: [load-control]}
    charges:
      - {type: energy, price: {by: price_step, options: {1: 0.893, 2: 1.156, 3: 1.660}}}
      - {type: fixed, price: 105000.00}
    eligibility: {needs: special-contract}

interruptible:
  clause: I. ákvæði 6
  conditions:
    grid: {is: Veitukerfið og spennar þola álagið., en: The grid and its transformers can carry the load.}

contracts:
  negotiated: {name: {is: Umsamið verð eða afsláttur, en: Negotiated prices or discount}, clause: I. ákvæði 6, sets: [prices, discount]}
  reactive: {name: {is: Gjald fyrir launafl, en: Reactive-power charge}, clause: I. ákvæði 5.1, sets: [reactive]}
  summer:
    name: {is: Sumartaxti, en: Summer tariff}
    clause: I. ákvæði 4
    tariffs: [S.1]
    conditions:
      season:
        is: Búnaðurinn er ekki notaður á öðrum taxta utan tímabilsins.
        en: The equipment is not used on another tariff out of season.
  standby:
    name: {is: Varatenging, en: Standby connection}
    clause: V. 1.1
    tariffs: [standby]
    conditions:
      cost: {is: Notandi greiðir allan kostnað við tenginguna., en: The customer pays the whole cost of the connection.}
      source: {is: Notandi hefur aðra orkuöflun., en: The customer has another source of power.}
  wholesale: {name: {is: Heildsala, en: Wholesale}, clause: "II. 4, 5.1", tariffs: [wholesale], sets: [peak-rule]}
  non-firm:
    name: {is: Ótryggð orka, en: Non-firm energy}
    clause: "Ótryggð orka, 3; skilmálar, 4.2.2"
    tariffs: [non-firm]
    sets: [discount]
    notice_months: 12
    consents:
      landsvirkjun: {name: {is: Áritun Landsvirkjunar, en: Landsvirkjun's endorsement}}
    conditions:
      grid: {is: Næg flutningsgeta er í veitukerfinu., en: The grid has enough capacity.}
      resale: {is: Afsláttur er aðeins veittur vegna endursölu., en: Any discount is for resale only.}
      switch:
        is: Kaupandi leggur til mæla, rofa og fjarstýringu sem veitan samþykkir.
        en: The buyer provides meters, switchgear and remote control that the utility accepts.

rentals:
  single-phase:
    name: {is: "Mælaleiga, einfasa mælir", en: "Meter rent, single-phase"}
    price: 588.00
    clause: I. Mælaleiga
  three-phase:
    name: {is: "Mælaleiga, þrífasa mælir", en: "Meter rent, three-phase"}
    price: 2310.00
    clause: I. Mælaleiga
rent_by_value: {percent: 15, clause: I. Mælaleiga}

fees:
  collection: {name: {is: Innheimtugjald, en: Collection fee}, price: 750.00, clause: I. Innheimta og lokun}
  closing: {name: {is: Lokunargjald, en: Closing fee}, price: 1500.00, clause: I. Innheimta og lokun}

connection_fees:
  main:
    name: {is: Aðalheimtaug í þéttbýli, en: Main connection in a town}
    purpose: {is: Í skipulögðum hverfum í þéttbýli með 50 íbúa eða fleiri., en: In planned areas of towns with 50 people or more.}
    clause: III. 1.4
    payment: &town {due: before-connecting, clause: III. 1.2}
    sizes:
      1x63: {amps: 63, phases: 1, price: 53700.00}
      3x63: {amps: 63, phases: 3, price: 59700.00}
      3x100: {amps: 100, phases: 3, price: 91300.00}
      3x200: {amps: 200, phases: 3, price: 219700.00}
      3x315: {amps: 315, phases: 3, price: 347600.00}
      3x400: {amps: 400, phases: 3, price: 477700.00}
      3x710: {amps: 710, phases: 3, price: 854000.00}
      3x1200: {amps: 1200, phases: 3, price: 1433000.00}
    excess_cost: &excess {percent: 50, clause: III. 1.7}
    decided: &decided {frost: III. 1.6, unplanned: III. 2.0, oversize: III. 2.0}

  temporary:
    name: {is: Bráðabirgðaheimtaug í þéttbýli, en: Temporary connection in a town}
    clause: III. 1.5
    work: temporary
    payment: *town
    sizes:
      1x63: {amps: 63, phases: 1, price: 10200.00, metre: 1120.00, pole: 16000.00}
      3x63: {amps: 63, phases: 3, price: 14200.00, metre: 1120.00, pole: 18200.00}
      3x100: {amps: 100, phases: 3, price: 15500.00, metre: 1400.00, pole: 21100.00}
    cable:
      free_metres: 5
      clause: III. 1.5
      counted: {is: "Strengur innan lóðarmarka, að stofnvarkassa.", en: "The cable on the plot, up to the fuse box."}
    poles:
      clause: III. 1.5
      counted: {is: Stólpar innan lóðarmarka., en: The poles on the plot.}
    pole_box: {price: 12900.00, clause: III. 1.5}
    excess_cost: *excess
    decided: *decided

  upgrade: &change
    name: {is: Stækkun heimtaugar, en: Upgrade of a connection}
    clause: III. 1.9
    work: change
    payment: *town
    replaces: {fees_of: main, credit_percent: 50}
    excess_cost: *excess
    decided: *decided

  overhead-to-cable:
    <<: *change
    name: {is: Loftlínu breytt í jarðstreng, en: Overhead line changed to cable}
    to_cable: true

  other-change:
    name: {is: Önnur breyting á heimtaug, en: Other change to a connection}
    clause: III. 2.0
    work: change
    payment: *town
    at_cost: true

  rural:
    name: {is: Heimtaug í dreifbýli, en: Rural connection}
    purpose: {is: "Fyrir íbúðarhús, kirkjur, skóla og atvinnuhúsnæði.", en: "For houses, churches, schools and businesses."}
    clause: IV. 1.1
    payment: &country {due: before-work, clause: IV. Almennt}
    price: 91300.00
    per_user: true
    index: &index {base: 176.5, year: 1991, clause: IV. Almennt}
    covers: {metres: 80, kva: 25, beyond: manager, clause: IV. 1.2}
    decided: {oversize: IV. 1.2}

  summer-estate:
    name: {is: Heimtaug í skipulögðu sumarhúsahverfi, en: Connection on a planned cottage estate}
    clause: IV. 2
    payment: *country
    price: 162000.00
    index: *index
    covers:
      metres: 120
      kva: 5
      beyond: cost
      clause: IV. 2, 2.5
      counted: {is: Meðallengd heimtauga í hverfinu., en: The mean length of the estate's connections.}
    prepayment: {percent: 35, clause: IV. 2}
    conditions:
      2.1:
        clause: IV. 2.1
        text:
          is: Til er uppdráttur af hverfinu í mælikvarða 1:2000 sem skipulagsyfirvöld hafa staðfest.
          en: The estate has a plan at 1:2000, confirmed by the planning authority.
      2.2:
        clause: IV. 2.2
        text:
          is: Uppdrátturinn sýnir vegi, stíga, lóðastærðir og hvar húsin standa.
          en: The plan shows roads, paths, the size of each plot and where its house stands.
      2.3:
        clause: IV. 2.3
        text:
          is: Réttur til að leggja dreifikerfið og komast að því er tryggður.
          en: The right to lay the grid and to reach it is secured.
      2.4:
        clause: IV. 2.4
        least_houses: 5
        text:
          is: Minnst 5 bústaðir tengjast hverri spennistöð frá byrjun.
          en: At least 5 cottages join each substation from the start.
      2.6:
        clause: IV. 2.6
        text:
          is: Samið er um legu heimtaugar, og umsækjandi grefur og gengur frá á eigin lóð.
          en: The route is agreed, and the applicant digs and makes good on the plot.
      2.7:
        clause: IV. 2.7
        most_feeder_metres: 100
        text:
          is: Háspennulína að hverfinu er mest 100 m á hverja lóð.
          en: The high-voltage line to the estate is at most 100 m for each plot.

  rural-other:
    name: {is: Önnur heimtaug í dreifbýli, en: Other rural connection}
    purpose: {is: "Fyrir stök sumarhús, veiðihús og þess háttar.", en: "For single cottages, fishing lodges and the like."}
    clause: IV. 3
    payment: *country
    at_cost: true
    minimum: {follows: connections/summer-estate/base}
    index: *index

  rural-temporary:
    name: {is: Bráðabirgðaheimtaug í dreifbýli, en: Temporary rural connection}
    clause: IV. 3
    work: temporary
    payment: *country
    at_cost: true
