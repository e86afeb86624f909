schedule: veitur
valid_from: 2022-09-01
name: {is: Veitur, en: Veitur}
source: prod.veitur.is/verdskrar/rafveita
prices_are: before-vat

seasons:
  peak-months: {first: 10-01, last: 03-31}

tariffs:
  A1D:
    name: {is: Almenn notkun, en: General use}
    clause: Verðskrá, A1D
    charges:
      - type: energy
        name: &distribution {is: Dreifing, en: Distribution}
        price: 4.39
        tax: heating
      - type: energy
        id: transmission
        name: &transmission {is: Flutningur, en: Transmission}
        price: 1.83
        on_top: true
        tax: heating
      - type: energy
        id: equalisation
        name: &levy {is: Jöfnunargjald, en: Equalisation levy}
        price: 0.41
        on_top: true
        tax: heating
      - {type: fixed, price: 34.27, per: day, tax: heating}
    eligibility: {alternatives: [B1D]}

  B1D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B1D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.68, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.83, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 29.58, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 200.96, per: day, tax: heating}
    eligibility: {alternatives: [A1D]}

  B4D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B4D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.63, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.83, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 28.10, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 1332.32, per: day, tax: heating}

  B6D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B6D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.47, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.83, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 14.09, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 13450.50, per: day, tax: heating}

  B7D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B7D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.43, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.83, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 13.39, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 13450.50, per: day, tax: heating}
