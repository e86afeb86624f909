schedule: hafnarfjordur
valid_from: 2000-05-01
name: {is: Rafveita Hafnarfjarðar, en: Hafnarfjörður Electric Utility}
source: {is: "Gjaldskrá, A-hluti, frá 19. apríl 2000", en: "Price list, part A, of 19 April 2000"}
notes:
  - is: Verðtöflurnar hafa ekki varðveist. Skrá þarf verð áður en reikningar eru gerðir.
    en: The price tables do not survive. Prices must be entered before anything is billed.
  - is: Heitin D1 og D3 eru ályktuð, því að þau eru ólæsileg í frumritinu.
    en: The codes D1 and D3 are inferred, since the source is illegible there.
prices_are: before-vat

seasons:
  high-load: {first: 09-15, last: 02-29}
  midwinter: {first: 11-01, last: 02-29}
  october: {first: 10-01, last: 10-31}
  march: {first: 03-01, last: 03-31}

tariffs:
  A1:
    name: {is: Almenn notkun, en: General use}
    clause: A1
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - &fixed {type: fixed, price: unpriced, year_days: 365, tax: heating}
    eligibility: {below_yearly_kwh: 200000, excludes: [C1], alternatives: [B2, C1, T1, T2]}
    moves:
      - {to: [C1], from_kwh: 200000}

  B1:
    name: {is: Heimilisnotkun, en: Household use}
    clause: A1
    charges:
      - {type: energy, price: {follows: A1/energy}, tax: heating}
      - {type: fixed, price: {follows: A1/fixed}, year_days: 365, tax: heating}
    eligibility: {homes: only, below_yearly_kwh: 200000, excludes: [C1], alternatives: [C1, T1, T2]}
    moves:
      - {to: [C1], from_kwh: 200000}

  B2:
    name: {is: Blönduð notkun, en: Mixed use}
    purpose:
      is: Sumarhús, hesthús og bátaskýli.
      en: Cottages, stables and boathouses.
    clause: B2
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility: {homes: never, alternatives: [A1, B1, T2]}

  C1:
    name: {is: Aflmæld notkun, en: Metered demand and energy}
    clause: C1
    charges:
      - {type: energy, id: energy_winter, season: winter, price: unpriced, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: unpriced, tax: heating}
      - *fixed
      - {type: demand, price: unpriced, on_estimate: true, tax: heating}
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
      - type: surcharge
        id: reactive
        name: {is: Álag vegna launafls, en: Surcharge for reactive power}
        price: 15
        of: [energy_winter, energy_summer, demand]
        kvar_from_percent: 48.4
        power_factor_below: 0.9
        only_if: charge_reactive
        tax: heating
        clause: 3. Launafl
    eligibility: {alternatives: [A1, T1, T2]}
    moves:
      - {to: [A1], below_kwh: 200000, if_cheaper: true}

  C2:
    name: {is: Götu- og útilýsing, en: Street and outdoor lighting}
    clause: C2
    charges:
      - {type: capacity, id: demand, price: unpriced, tax: heating}
      - type: capacity
        id: maintenance
        name: {is: Viðhaldsgjald, en: Maintenance charge}
        kind: fixed
        price: unpriced
        tax: heating

  C6:
    name: {is: Órofin útilýsing og magnarar, en: Uninterrupted outdoor lighting and amplifiers}
    clause: C6
    charges:
      - {type: capacity, id: demand, price: unpriced, tax: heating}
    eligibility: {alternatives: [C7]}

  C7:
    name: {is: Órofin útilýsing með viðhaldi, en: Uninterrupted outdoor lighting with maintenance}
    clause: C7
    charges:
      - {type: capacity, id: demand, price: unpriced, tax: heating}
      - type: capacity
        id: maintenance
        name: {is: Viðhaldsgjald, en: Maintenance charge}
        kind: fixed
        price: unpriced
        tax: heating
    eligibility: {alternatives: [C6]}

  D1:
    name: {is: Órofin húshitun, en: Uninterrupted house heating}
    clause: D1
    heating: true
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      below_yearly_kwh: 200000
      excludes: [D3, D4, D5, D6, D8]
      alternatives: [D3, D5, D7]

  D3:
    name: {is: "Rofin húshitun, óreglulegt rof", en: "House heating, irregular cut-offs"}
    purpose:
      is: Rof á óreglulegum tímum, allt að 3 klst. á dag.
      en: Cut off at irregular times, for up to 3 hours a day.
    clause: D3
    heating: true
    cutoffs: {hours_a_day: 3}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      excludes: [D1, D4, D5, D6, D8]
      alternatives: [D1, D5, D7]

  D4:
    name: {is: "Rofinn taxti, óreglulegt rof", en: "Interruptible use, irregular cut-offs"}
    purpose:
      is: Rof á óreglulegum tímum, allt að 3 klst. á dag.
      en: Cut off at irregular times, for up to 3 hours a day.
    clause: D4
    heating: true
    cutoffs: {hours_a_day: 3}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      excludes: [D1, D3, D5, D6, D8]
      alternatives: [D6, D8, DN]
    moves:
      - {to: [D8], above_kwh: 220000}
      - {to: [D8], above_kwh: 200000, if_cheaper: true, optional: true}

  D5:
    name: {is: "Rofin húshitun, fast rof", en: "House heating, fixed cut-offs"}
    purpose:
      is: Rof kl. 10:30–12:30 og 17:15–19:15.
      en: Cut off at 10:30–12:30 and 17:15–19:15.
    clause: D5
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 2, within: ["10:30-12:30", "17:15-19:15"]}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      excludes: [D1, D3, D4, D6, D8]
      alternatives: [D1, D3, D7]

  D6:
    name: {is: "Rofinn taxti, fast rof", en: "Interruptible use, fixed cut-offs"}
    purpose:
      is: Rof kl. 10:30–12:30 og 17:15–19:15.
      en: Cut off at 10:30–12:30 and 17:15–19:15.
    clause: D6
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 2, within: ["10:30-12:30", "17:15-19:15"]}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      excludes: [D1, D3, D4, D5, D8]
      alternatives: [D4, D8, DN]
    moves:
      - {to: [D8], above_kwh: 220000}
      - {to: [D8], above_kwh: 200000, if_cheaper: true, optional: true}

  D7:
    name: {is: Næturhitun húsa, en: Night heating for houses}
    purpose:
      is: Rof kl. 09:00–21:00 allt árið.
      en: Cut off at 09:00–21:00 all year.
    clause: D7
    heating: true
    cutoffs: {within: ["09:00-21:00"]}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      alternatives: [D1, D3, D5]

  DN:
    name: {is: Næturhitun í iðnaði, en: Night heating for industry}
    purpose:
      is: Rof kl. 09:00–21:00 allt árið.
      en: Cut off at 09:00–21:00 all year.
    clause: DN
    heating: true
    cutoffs: {within: ["09:00-21:00"]}
    charges:
      - {type: energy, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      below_yearly_kwh: 200000
      alternatives: [D4, D6, D9]
    moves:
      - {to: [D9], above_kwh: 220000}
      - {to: [D9], above_kwh: 200000, if_cheaper: true, optional: true}

  D8:
    name: {is: Rofinn taxti stórnotenda, en: Large interruptible use}
    purpose:
      is: Rof tvisvar á dag, allt að 2 klst. í senn, kl. 10:00–12:30 og 17:00–19:30.
      en: Cut off twice a day for up to 2 hours, within 10:00–12:30 and 17:00–19:30.
    clause: D8
    heating: true
    cutoffs: {times_a_day: 2, hours_each: 2, within: ["10:00-12:30", "17:00-19:30"]}
    charges:
      - {type: energy, id: energy_winter, season: winter, price: unpriced, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      least_yearly_kwh: 200000
      excludes: [D1, D3, D4, D5, D6]
      alternatives: [D4, D6, D9]
    moves:
      - {to: [D4, D6], below_kwh: 180000}
      - {to: [D4, D6], below_kwh: 200000, if_cheaper: true}

  D9:
    name: {is: Næturhitun stórnotenda í iðnaði, en: Large night heating for industry}
    purpose:
      is: Rof kl. 09:00–21:00 allt árið.
      en: Cut off at 09:00–21:00 all year.
    clause: D9
    heating: true
    cutoffs: {within: ["09:00-21:00"]}
    charges:
      - {type: energy, id: energy_winter, season: winter, price: unpriced, tax: heating}
      - {type: energy, id: energy_summer, season: summer, price: unpriced, tax: heating}
      - *fixed
    eligibility:
      cottages: never
      needs: interruptible-agreement
      least_yearly_kwh: 200000
      alternatives: [D8, DN]
    moves:
      - {to: [DN], below_kwh: 180000}
      - {to: [DN], below_kwh: 200000, if_cheaper: true}

  T1:
    name: {is: Tvígjaldstaxti, en: Two-rate tariff}
    clause: T1
    bands:
      low: {name: {is: lágverð, en: low rate}, otherwise: true}
      high:
        name: {is: háverð, en: high rate}
        times: [{season: high-load, hours: ["10:00-12:00", "17:00-19:00"]}]
    charges:
      - {type: energy, id: energy_low, band: low, price: unpriced, tax: heating}
      - {type: energy, id: energy_high, band: high, price: unpriced, tax: heating}
      - *fixed
    eligibility: {alternatives: [A1, C1, T2]}

  T2:
    name: {is: Tímaháður taxti, en: Time-of-use tariff}
    clause: T2
    bands:
      low: {name: {is: lágverð, en: low rate}, otherwise: true}
      mid:
        name: {is: miðverð, en: middle rate}
        times:
          - {season: october, hours: ["09:00-21:00"]}
          - {season: march, hours: ["09:00-21:00"]}
          - {season: midwinter, days: [working], hours: ["13:00-17:00"]}
          - {season: midwinter, days: ["off"], hours: ["09:00-21:00"]}
      high:
        name: {is: háverð, en: high rate}
        times: [{season: midwinter, days: [working], hours: ["09:00-13:00", "17:00-21:00"]}]
    charges:
      - {type: energy, id: energy_low, band: low, price: unpriced, tax: heating}
      - {type: energy, id: energy_mid, band: mid, price: unpriced, tax: heating}
      - {type: energy, id: energy_high, band: high, price: unpriced, tax: heating}
      - *fixed
    eligibility: {alternatives: [A1, C1, T1]}

interruptible:
  clause: Skilyrði fyrir rofinni raforkusölu
  conditions:
    b: {is: Veitukerfið og spennar þola álagið., en: The grid and its transformers can carry the load.}
    c:
      is: Notkunin eykur ekki aflkaup veitunnar utan roftíma.
      en: The use does not raise the utility's own demand outside the cut-off times.
    d: {is: Notandi kostar segulrofa., en: The customer pays for the contactor switch.}
    e:
      is: Öll tæki eru fasttengd eftir fyrirmælum veitunnar, og engir tenglar eru á lögninni.
      en: All equipment has fixed wiring to the utility's rules, and the circuits have no sockets.
    f:
      is: Hitaþörf húsrýmisins hefur verið reiknuð eftir byggingarstöðlum.
      en: The heat demand of the premises has been calculated to the building standards.

contracts:
  negotiated:
    name: {is: Umsamið verð eða afsláttur, en: Negotiated prices or discount}
    clause: Önnur notkun, 2
    sets: [prices, discount]
    consents:
      committee: {name: {is: Samþykki rafveitunefndar, en: The utility committee's consent}, beyond_months: 12}
  summer-discount:
    name: {is: Sumarafsláttur, en: Summer discount}
    clause: Önnur notkun, 1
    tariffs: [A1, B1, B2, C1, D1, D3, D4, D5, D6, D7, D8, D9, DN]
    sets: [discount]
    discount_season: summer
    conditions:
      use:
        is: Notkunin er töluvert meiri á sumrin en á veturna, eða eingöngu á sumrin.
        en: Use is considerably higher in summer than in winter, or in summer only.
  reactive: {name: {is: Gjald fyrir launafl, en: Reactive-power charge}, clause: 3. Launafl, sets: [reactive]}

rent_by_value: {percent: 15, clause: Mælaleiga}

fees:
  collection: {name: {is: Innheimtugjald, en: Collection fee}, price: unpriced, clause: 3. Innheimtugjald}
  # Despite its name, this falls due when supply is stopped.
  closing: {name: {is: Enduropnunargjald, en: Closing and reopening fee}, price: unpriced, clause: 3. Enduropnunargjald}
  extra-reading: {name: {is: Álestrargjald, en: Extra reading}, price: unpriced, clause: 3. Álestrargjald}

# The tables hold only the sizes that the terms name.
connection_fees:
  main:
    name: {is: Aðalheimtaug, en: Main connection}
    clause: Aðalheimtaug
    payment: &payment {due: application, clause: Heimtaugagjöld}
    sizes:
      1x63: {amps: 63, phases: 1, price: unpriced}
      3x63: {amps: 63, phases: 3, price: unpriced}
      3x300-230V: {amps: 300, phases: 3, volts: 230, price: unpriced, proportional: true}
      3x1200-400V: {amps: 1200, phases: 3, volts: 400, price: unpriced, proportional: true}
    excess_cost: &excess {percent: 50, clause: Heimtaugagjöld}
    decided: &decided {frost: Heimtaugagjöld}

  temporary:
    name: {is: Bráðabirgðaheimtaug, en: Temporary connection}
    clause: Bráðabirgðaheimtaug
    work: temporary
    payment: *payment
    price: unpriced
    cable:
      price: unpriced
      free_metres: 5
      free_on_plot: true
      less_reused: true
      clause: Bráðabirgðaheimtaug
      counted:
        is: Allur strengurinn, frá næsta tengiskáp eða dreifistöð að stofnvarkassa.
        en: The whole cable, from the nearest cabinet or substation to the fuse box.
    poles:
      price: unpriced
      free_poles: 1
      clause: Bráðabirgðaheimtaug
      counted: {is: Allir stólpar frá lágspennukerfinu að stofnvarkassa., en: Every pole from the low-voltage grid to the fuse box.}
    excess_cost: *excess
    decided: *decided

  upgrade:
    name: {is: Stækkun heimtaugar, en: Upgrade of a connection}
    clause: Aðalheimtaug
    work: change
    payment: *payment
    sizes:
      1x63-3x63: {amps: 63, phases: 3, previous_amps: 63, previous_phases: 1, price: unpriced}
    replaces: {fees_of: main, credit_percent: 50}
    excess_cost: *excess
    decided: *decided

  overhead-to-cable:
    name: {is: Loftlínu breytt í jarðstreng, en: Overhead line changed to cable}
    clause: Aðalheimtaug
    work: change
    to_cable: true
    payment: *payment
    price: unpriced
    excess_cost: *excess
    decided: *decided

  cottage:
    name: {is: Sumarhúsaheimtaug, en: Cottage connection}
    purpose: {is: Mælatafla utanhúss er innifalin., en: An outdoor meter board is included.}
    clause: Sumarhúsaheimtaugar
    payment: *payment
    sizes:
      1x35: {amps: 35, phases: 1, price: unpriced}
      3x35: {amps: 35, phases: 3, price: unpriced}
    at_cost: true
    minimum: {follows: connections/cottage/3x35/base}
    excess_cost: {percent: 50, clause: Sumarhúsaheimtaugar}

  small:
    name: {is: Smáheimtaug, en: Small connection}
    purpose:
      is: Fyrir fjarskiptamagnara, lýsingu í undirgöngum, umferðarskilti og umferðarljós.
      en: For telecom amplifiers, underpass lighting, road signs and traffic lights.
    clause: Smáheimtaugar
    payment: *payment
    price: unpriced
    excess_cost: *excess
    decided: *decided

  hook-up:
    name: {is: Skammtímatenging, en: Short-term hook-up}
    purpose:
      is: Leiga á töflu og búnaði, úttekt og akstur eru innifalin.
      en: The rent of a board and equipment, inspection and travel are included.
    clause: Tengigjald
    work: hook-up
    payment: *payment
    price: unpriced
    out_of_hours: {price: unpriced, working_hours: "08:00-16:00", clause: Tengigjald}
