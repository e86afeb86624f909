schedule: reykjavik
valid_from: 1992-01-01
name: {is: Rafmagnsveita Reykjavíkur, en: Reykjavík Electric Utility}
source: {is: "Gjaldskrá, A-hluti, frá 16. desember 1991", en: "Price list, part A, of 16 December 1991"}
notes:
  - is: Verðtöflurnar hafa ekki varðveist. Skrá þarf verð áður en reikningar eru gerðir.
    en: The price tables do not survive. Prices must be entered before anything is billed.
prices_are: before-vat

tariffs:
  A.1:
    name: {is: Almenn notkun, en: General use}
    clause: 2.1, A.1
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - &fixed {type: fixed, price: unpriced, year_days: 365, tax: heating}
    eligibility: {below_yearly_kwh: 200000, excludes: [B.1], alternatives: [A.4, B.1]}
    moves:
      - {to: [B.1], above_kwh: 220000}
      - {to: [B.1], from_kwh: 200000, if_cheaper: true, optional: true}

  A.2:
    name: {is: Bráðabirgðanotkun, en: Construction and short-term use}
    clause: 2.1, A.2
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility: {excludes: [B.1]}
    moves:
      - {to: [B.1], above_kwh: 200000, if_cheaper: true, optional: true}

  A.4:
    name: {is: Sumarhúsanotkun, en: Summer cottages}
    clause: 2.1, A.4
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility: {cottages: only, excludes: [B.1], alternatives: [A.1]}

  B.1:
    name: {is: Afl- og orkumæling, en: Metered demand and energy}
    clause: 2.2, B.1
    charges:
      - {type: energy, id: energy_winter, season: winter, price: unpriced, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: unpriced, tax: heating}
      - *fixed
      - {type: demand, price: unpriced, tax: heating}
      - type: shortfall
        id: shortfall_winter
        name: {is: "Vantar upp á lágmarksnotkun, vetrarverð", en: "Shortfall from the minimum use, winter price"}
        price: {follows: energy_winter}
        kwh: 200000
        share: 0.5
        tax: heating
      - type: shortfall
        id: shortfall_summer
        name: {is: "Vantar upp á lágmarksnotkun, sumarverð", en: "Shortfall from the minimum use, summer price"}
        price: {follows: energy_summer}
        kwh: 200000
        share: 0.5
        tax: heating
      - {type: reactive, price: by-contract, free_percent: 75, only_if: charge_reactive, tax: heating, clause: 4.1}
    eligibility: {alternatives: [A.1]}
    moves:
      - {to: [A.1], below_kwh: 200000, if_cheaper: true}

  B.2:
    name: {is: Útilýsing, en: Outdoor lighting}
    clause: 2.2, B.2
    charges:
      - {type: capacity, id: demand, price: unpriced, tax: heating}
      - type: capacity
        id: maintenance
        name: {is: Viðhaldsgjald, en: Maintenance charge}
        kind: fixed
        price: unpriced
        tax: heating
        only_if: maintained

  R.1:
    name: {is: Rofin orkunotkun, en: Interruptible use}
    purpose:
      is: Rof tvisvar á dag, allt að 2 klst. í senn, kl. 10:00–12:30 og 17:00–19:30.
      en: Cut off twice a day for up to 2 hours, within 10:00–12:30 and 17:00–19:30.
    clause: 2.3, R.1
    heating: true
    cutoff_seasons: &cutoff-seasons
      nov-feb: {is: rof í nóvember–febrúar, en: cut off in November–February}
      dec-jan: {is: rof í desember–janúar, en: cut off in December–January}
    cutoffs: &day-cuts
      times_a_day: 2
      hours_each: 2
      within: ["10:00-12:30", "17:00-19:30"]
      seasons: {nov-feb: {first: 11-01, last: 02-29}, dec-jan: {first: 12-01, last: 01-31}}
    charges:
      - type: energy
        price: &by-cutoff {by: cutoff_season, options: {nov-feb: unpriced, dec-jan: unpriced}}
        tax: heating
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      alternatives: [R.2, R.3]
    moves:
      - {to: [R.2], above_kwh: 220000}
      - {to: [R.2], from_kwh: 200000, if_cheaper: true, optional: true}

  R.2:
    name: {is: Rofin orkunotkun stórnotenda, en: Large interruptible use}
    purpose:
      is: Rof tvisvar á dag, allt að 2 klst. í senn, kl. 10:00–12:30 og 17:00–19:30.
      en: Cut off twice a day for up to 2 hours, within 10:00–12:30 and 17:00–19:30.
    clause: 2.3, R.2
    heating: true
    cutoff_seasons: *cutoff-seasons
    cutoffs: *day-cuts
    charges:
      - {type: energy, id: energy_winter, season: winter, price: *by-cutoff, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: *by-cutoff, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      least_yearly_kwh: 200000
      alternatives: [R.1, R.4]
    moves:
      - {to: [R.1], below_kwh: 180000}
      - {to: [R.1], below_kwh: 200000, if_cheaper: true}

  R.3:
    name: {is: Næturorkunotkun, en: Night use}
    purpose:
      is: Rof allt að 12 klst. á dag, kl. 09:00–21:00, allt árið.
      en: Cut off for up to 12 hours a day, within 09:00–21:00, all year.
    clause: 2.3, R.3
    heating: true
    cutoffs: {hours_a_day: 12, within: ["09:00-21:00"]}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      alternatives: [R.1, R.4]
    moves:
      - {to: [R.4], above_kwh: 220000}
      - {to: [R.4], from_kwh: 200000, if_cheaper: true, optional: true}

  R.4:
    name: {is: Næturorkunotkun stórnotenda, en: Large night use}
    purpose:
      is: Rof allt að 12 klst. á dag, kl. 09:00–21:00, allt árið.
      en: Cut off for up to 12 hours a day, within 09:00–21:00, all year.
    clause: 2.3, R.4
    heating: true
    cutoffs: {hours_a_day: 12, within: ["09:00-21:00"]}
    charges:
      - {type: energy, id: energy_winter, season: winter, price: unpriced, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      least_yearly_kwh: 200000
      alternatives: [R.2, R.3]
    moves:
      - {to: [R.3], below_kwh: 180000}
      - {to: [R.3], below_kwh: 200000, if_cheaper: true}

interruptible:
  clause: 2.3
  conditions:
    grid: {is: Veitukerfið og spennar þola álagið., en: The grid and its transformers can carry the load.}
    wiring:
      is: Öll tæki eru fasttengd, og engir tenglar eru í veitunni.
      en: All equipment has fixed wiring, and the installation has no sockets.

contracts:
  high-voltage:
    name: {is: Sala á háspennu, en: Supply at high voltage}
    clause: 1. gr.
    sets: [prices, discount, voltage]
    consents:
      council: {name: {is: Samþykki borgarráðs, en: The city council's consent}}
  large-connection:
    name: {is: Umsamið verð um stóra heimtaug, en: Negotiated prices on a large connection}
    clause: 3.1
    sets: [prices, discount]
    conditions:
      size: {is: Heimtaugin er stærri en 2400 A., en: The service connection is larger than 2400 A.}
  reactive: {name: {is: Gjald fyrir launafl, en: Reactive-power charge}, clause: 4.1, sets: [reactive]}

rent_by_value: {percent: 15, clause: 3.2}

fees:
  collection: {name: {is: Innheimtugjald, en: Collection fee}, price: unpriced, clause: 3.5}
  closing: {name: {is: Lokunargjald, en: Closing fee}, price: unpriced, clause: 3.5}
  extra-reading: {name: {is: Álestrargjald, en: Extra reading}, price: unpriced, clause: 3.4}

# The tables hold only the sizes that the terms name.
connection_fees:
  main:
    name: {is: Aðalheimtaug, en: Main connection}
    clause: 3.1, H.1
    payment: &payment {due: approval, clause: 3.1}
    sizes:
      3x2400: {amps: 2400, phases: 3, price: unpriced}
    excess_cost: &excess {percent: 50, clause: 3.1}
    decided: &decided {frost: 3.1, oversize: 3.1}

  temporary:
    name: {is: Bráðabirgðaheimtaug, en: Temporary connection}
    clause: 3.1, H.2
    work: temporary
    payment: *payment
    price: unpriced
    cable:
      price: unpriced
      free_metres: 5
      free_on_plot: true
      clause: 3.1, H.2
      counted:
        is: Allur strengurinn, frá næsta tengiskáp eða dreifistöð að stofnvarkassa.
        en: The whole cable, from the nearest cabinet or substation to the fuse box.
    poles:
      price: unpriced
      free_poles: 1
      clause: 3.1, H.2
      counted: {is: Allir stólpar frá lágspennukerfinu að stofnvarkassa., en: Every pole from the low-voltage grid to the fuse box.}
    excess_cost: *excess
    decided: *decided

  upgrade: &change
    name: {is: Stækkun heimtaugar, en: Upgrade of a connection}
    clause: 3.1, H.1
    work: change
    payment: *payment
    replaces: {fees_of: main, credit_percent: 50}
    excess_cost: *excess
    decided: *decided

  overhead-to-cable:
    <<: *change
    name: {is: Loftlínu breytt í jarðstreng, en: Overhead line changed to cable}
    to_cable: true

  cottage:
    name: {is: Sumarhúsaheimtaug, en: Cottage connection}
    purpose:
      is: Mælatafla utanhúss er innifalin. Stakt hús þarf sérstakt samþykki ef kostnaður fer meira en 50% fram úr gjaldinu.
      en: An outdoor meter board is included. A single cottage needs special consent if its cost is over 50% above the fee.
    clause: 3.1, H.3
    payment: *payment
    sizes:
      1x35: {amps: 35, phases: 1, price: unpriced}
    at_cost: true
    excess_cost: *excess
    decided: *decided

  hook-up:
    name: {is: Skammtímatenging, en: Short-term hook-up}
    purpose:
      is: Leiga á töflu og búnaði, úttekt og akstur eru innifalin. Orkan er seld eftir taxta A.2.
      en: The rent of a board and equipment, inspection and travel are included. The energy is sold on tariff A.2.
    clause: 3.3
    work: hook-up
    payment: *payment
    price: unpriced
    out_of_hours: {price: unpriced, working_hours: "08:00-16:00", clause: 3.3}
