schedule: rarik
valid_from: 1988-05-01
name: {is: Rafmagnsveitur ríkisins, en: RARIK (State Electric Power Works)}
source: {is: Gjaldskrá frá 25. apríl 1988, en: Price list of 25 April 1988}
notes:
  - is: Verð breyttist milli 1988 og 1991, en þær gjaldskrár fylgja ekki.
    en: Prices changed between 1988 and 1991, but those price lists are not bundled.
prices_are: with-tax
included_tax: 25

seasons:
  hay: {first: 06-01, last: 10-31}
  summer-supply: {first: 04-01, last: 10-31}
  heating-winter: {first: 10-16, last: 04-15}

shared:
  F1: {name: {is: Fastagjald F1, en: Fixed charge F1}, price: 2860.00, per: year, clause: I. A.1}
  F3: {name: {is: Fastagjald F3, en: Fixed charge F3}, price: 8580.00, per: year, tax: exempt, clause: I. C.1}

tariffs:
  A.1:
    name: {is: Almenn notkun, en: General use}
    clause: I. A.1
    charges:
      - {type: energy, price: 5.89}
      - {type: fixed, price: {follows: shared/F1}}
    eligibility: {alternatives: [A.4, A.5, B.1]}

  A.2:
    name: {is: Vinnuljósanotkun, en: Construction and short-term use}
    clause: I. A.2
    charges:
      - {type: energy, price: 8.84}
      - {type: fixed, price: {follows: shared/F1}}

  A.3:
    name: {is: Utanhússlýsing, en: Outdoor lighting}
    clause: I. A.3
    charges:
      - {type: energy, price: 5.12}
      - {type: fixed, price: {follows: shared/F1}}

  A.4:
    name: {is: Sumarbústaðanotkun, en: Summer cottages}
    clause: I. A.4
    charges:
      - {type: energy, price: 2.81, tax: exempt}
      - {type: fixed, name: {is: Fastagjald F1, en: Fixed charge F1}, price: {follows: shared/F1}}
      - type: fixed
        id: fixed_heating
        name: {is: Fastagjald F3, en: Fixed charge F3}
        price: {follows: shared/F3}
        tax: exempt
    eligibility: {cottages: only, alternatives: [A.1]}

  A.5:
    name: {is: Markmæling, en: Set demand for farms}
    clause: I. A.5
    charges:
      - {type: energy, price: 1.64, tax: exempt}
      - {type: excess, price: 5.89}
      - {type: fixed, name: {is: "Aflgjald, lágmarksstilling", en: "Demand charge, least setting"}, price: 28800.00}
      - type: capacity
        id: demand
        name: {is: Aflgjald umfram lágmarksstillingu, en: Demand charge above the least setting}
        price: 4800.00
        free: 4
      - type: subsidy
        price: 0.45
        daily_cap: 113
        daily_cap_in: {heating-winter: 194}
        only_if: subsidised
        clause: VI. A.5
      - type: discount
        price: 0.22
        daily_cap: 113
        daily_cap_in: {heating-winter: 194}
        only_if: subsidised
        clause: VI. A.5
    eligibility: {farms: only, least_kw: 4, most_kw: 20, only_beside: [], alternatives: [A.1, B.1]}

  B.1:
    name: {is: Aflmæling, en: Metered demand}
    purpose: {is: Stærri véla- og iðnaðarnotkun., en: Larger machinery and industry.}
    clause: I. B.1
    charges:
      - {type: energy, price: 1.86}
      - {type: demand, price: 8470.00, peaks: 4, peaks_if: {fishmeal: 2}, at_least: 15, clause: "I. B.1, ákvæði 3"}
      - &reactive {type: reactive, price: by-contract, free_percent: 50, only_if: charge_reactive, clause: I. ákvæði 5.1}
    eligibility: {only_beside: [B.3, C.1, C.2, D.1, D.2, D.3], alternatives: [A.1, A.5]}

  B.2:
    name: {is: Súgþurrkun, en: Hay drying}
    clause: I. B.2
    season: hay
    charges:
      - {type: energy, price: 1.38}
      - {type: capacity, id: demand, price: 2320.00, per: season}

  B.3:
    name: {is: "Aflmæling, hitun", en: Metered demand for heating}
    clause: I. B.3
    heating: true
    charges:
      - {type: energy, price: 1.49, tax: exempt}
      - type: demand
        price: 6776.00
        peaks: 4
        peaks_if: {fishmeal: 2}
        at_least: 15
        tax: exempt
        clause: "I. B.3, ákvæði 3"
      - *reactive
    eligibility: {alternatives: [D.3]}

  C.1:
    name: {is: Rofin daghitun heimila, en: Interruptible day heating for homes}
    purpose: &day-cuts {is: "Rof allt að 2 × 1,5 klst. á dag.", en: Cut off for up to 2 × 1.5 hours a day.}
    clause: I. C.1
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 1.5}
    charges:
      - {type: energy, price: 2.23, tax: exempt}
      - {type: fixed, price: {follows: shared/F3}, tax: exempt}
      - type: subsidy
        price: 0.63
        daily_cap: 80
        daily_cap_in: {heating-winter: 140}
        only_if: subsidised
        clause: VI. C.1
      - type: discount
        price: 0.31
        daily_cap: 80
        daily_cap_in: {heating-winter: 140}
        only_if: subsidised
        clause: VI. C.1
    eligibility: {homes: only, needs: interruptible-agreement, alternatives: [C.2, D.3]}

  C.2:
    name: {is: Næturhitun heimila, en: Night heating for homes}
    purpose: &night-cuts
      is: Rof allt að 15 klst. á dag milli kl. 07:00 og 23:00.
      en: Cut off for up to 15 hours a day between 07:00 and 23:00.
    clause: I. C.2
    heating: true
    cutoffs: {hours_a_day: 15, within: ["07:00-23:00"]}
    charges:
      - {type: energy, price: 1.50, tax: exempt}
      - {type: subsidy, price: 0.38, only_if: subsidised, clause: VI. C.2}
      - {type: discount, price: 0.31, only_if: subsidised, clause: VI. C.2}
    eligibility: {homes: only, needs: interruptible-agreement, alternatives: [C.1, D.3]}

  D.1:
    name: {is: Rofin daghitun, en: Interruptible day heating}
    purpose: *day-cuts
    clause: I. D.1
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 1.5}
    charges:
      - {type: energy, price: 2.23, tax: exempt}
      - {type: fixed, price: {follows: shared/F3}, tax: exempt}
    eligibility: {homes: never, needs: interruptible-agreement, alternatives: [D.2, D.3]}

  D.2:
    name: {is: Næturhitun, en: Night heating}
    purpose: *night-cuts
    clause: I. D.2
    heating: true
    cutoffs: {hours_a_day: 15, within: ["07:00-23:00"]}
    charges:
      - {type: energy, price: 1.50, tax: exempt}
    eligibility: {homes: never, needs: interruptible-agreement, alternatives: [D.1, D.3]}

  D.3:
    name: {is: Órofin hitun, en: Uninterrupted heating}
    clause: I. D.3
    heating: true
    charges:
      - {type: energy, id: energy_winter, season: winter, price: 3.11, tax: exempt}
      - {type: energy, id: energy_summer, season: summer, price: 2.23, tax: exempt}
      - {type: fixed, price: {follows: shared/F3}, tax: exempt}
    eligibility: {most_kw: 200, alternatives: [B.3, C.1, C.2, D.1, D.2]}

  S.1:
    name: {is: Sumartaxti, en: Summer tariff}
    clause: I. S.1
    season: summer-supply
    charges:
      - {type: energy, price: 0.99}
      - {type: demand, price: 446.00, per: month, window: month, at_least: 75, clause: "I. S.1, ákvæði 4"}
      - *reactive
    eligibility: {needs: special-contract}

  standby:
    name: {is: Varatenging, en: Standby connection}
    clause: V. 1.3
    charges:
      - {type: energy, price: {follows: A.1/energy}}
      - {type: fixed, price: {follows: A.5/fixed}}
    eligibility: {needs: special-contract}

  wholesale:
    name: {is: Heildsala til héraðsrafmagnsveitna, en: Wholesale to district utilities}
    clause: II. 2
    peak_minutes: 30
    charges:
      - type: energy
        id: energy_first
        name: {is: "Orkugjald, fyrstu 2.500 klst.", en: "Energy charge, first 2,500 hours"}
        price: 1.700
        block: {measure: hours-of-use, up_to: 2500}
        tax: none
      - type: energy
        id: energy_second
        name: {is: "Orkugjald, 2.500–4.000 klst.", en: "Energy charge, 2,500–4,000 hours"}
        price: 0.989
        block: {measure: hours-of-use, above: 2500, up_to: 4000}
        tax: none
      - type: energy
        id: energy_third
        name: {is: "Orkugjald, umfram 4.000 klst.", en: "Energy charge, above 4,000 hours"}
        price: 0.468
        block: {measure: hours-of-use, above: 4000}
        tax: none
      - {type: demand, price: 5337.00, peaks: 4, at_least_contracted_percent: 80, tax: none, clause: "II. 2, 4, 6"}
      - type: surcharge
        id: power_factor
        name: {is: Álag vegna lágs fasviksstuðuls, en: Surcharge for a low power factor}
        price: 2
        of: [energy_first, energy_second, energy_third]
        power_factor_below: 0.85
        per_point: true
        tax: none
        clause: II. 7
      - type: surcharge
        id: voltage
        name: {is: Álag vegna lágrar afhendingarspennu, en: Surcharge for a low supply voltage}
        price: 5
        of: [energy_first, energy_second, energy_third, demand, power_factor]
        voltage_below_kv: 33
        tax: none
        clause: II. 3
    instalments: {of: [energy_first, energy_second, energy_third, demand], clause: II. 8}
    payment_terms:
      due: {months_after: 1, day: first}
      final_due: {months_after: 1, day: last}
      clause: II. 8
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
  wholesale: {name: {is: Heildsala, en: Wholesale}, clause: II. 6, tariffs: [wholesale]}

fees:
  collection: {name: {is: Innheimtugjald, en: Collection fee}, price: 600.00, clause: I. Innheimta og lokun}
  closing: {name: {is: Lokunargjald, en: Closing fee}, price: 1200.00, clause: I. Innheimta og lokun}

connection_fees:
  main:
    name: {is: Aðalheimtaug í þéttbýli, en: Main connection in a town}
    purpose: {is: Í skipulögðum hverfum í þéttbýli með 50 íbúa eða fleiri., en: In planned areas of towns with 50 people or more.}
    clause: III. 1.4
    tax: none
    payment: &town {due: before-connecting, clause: III. 1.2}
    sizes:
      1x63: {amps: 63, phases: 1, price: 45000.00}
      3x63: {amps: 63, phases: 3, price: 50000.00}
      3x100: {amps: 100, phases: 3, price: 76500.00}
      3x200: {amps: 200, phases: 3, price: 184000.00}
      3x315: {amps: 315, phases: 3, price: 291000.00}
      3x400: {amps: 400, phases: 3, price: 400000.00}
      3x710: {amps: 710, phases: 3, price: 715000.00}
      3x1200: {amps: 1200, phases: 3, price: 1200000.00}
    excess_cost: &excess {percent: 50, clause: III. 1.7}
    decided: &decided {frost: III. 1.6, unplanned: III. 2.0, oversize: III. 2.0}

  temporary:
    name: {is: Bráðabirgðaheimtaug í þéttbýli, en: Temporary connection in a town}
    clause: III. 1.5
    tax: none
    work: temporary
    payment: *town
    sizes:
      1x63: {amps: 63, phases: 1, price: 8500.00, metre: 940.00, pole: 13400.00}
      3x63: {amps: 63, phases: 3, price: 11900.00, metre: 940.00, pole: 15300.00}
      3x100: {amps: 100, phases: 3, price: 13000.00, metre: 1180.00, pole: 17700.00}
    cable:
      free_metres: 5
      clause: III. 1.5
      counted: {is: "Strengur innan lóðarmarka, að stofnvarkassa.", en: "The cable on the plot, up to the fuse box."}
    poles:
      clause: III. 1.5
      counted: {is: Stólpar innan lóðarmarka., en: The poles on the plot.}
    pole_box: {price: 10800.00, clause: III. 1.5}
    excess_cost: *excess
    decided: *decided

  upgrade: &change
    name: {is: Stækkun heimtaugar, en: Upgrade of a connection}
    clause: III. 1.9
    tax: none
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
    tax: none
    work: change
    payment: *town
    at_cost: true

  rural:
    name: {is: Heimtaug í dreifbýli, en: Rural connection}
    purpose: {is: "Fyrir íbúðarhús, kirkjur, skóla og atvinnuhúsnæði.", en: "For houses, churches, schools and businesses."}
    clause: IV. 1.1
    tax: none
    payment: &country {due: before-work, clause: IV. Almennt}
    price: 76500.00
    per_user: true
    index: &index {base: 345, year: 1988, clause: IV. Almennt}
    covers: {metres: 80, kva: 25, beyond: manager, clause: IV. 1.2}
    decided: {oversize: IV. 1.2}

  summer-estate:
    name: {is: Heimtaug í skipulögðu sumarhúsahverfi, en: Connection on a planned cottage estate}
    clause: IV. 2
    tax: none
    payment: *country
    price: 150000.00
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
    tax: none
    payment: *country
    at_cost: true
    minimum: {follows: connections/summer-estate/base}
    index: *index

  rural-temporary:
    name: {is: Bráðabirgðaheimtaug í dreifbýli, en: Temporary rural connection}
    clause: IV. 3
    tax: none
    work: temporary
    payment: *country
    at_cost: true
