schedule: veitur
valid_from: 2020-05-01
name: {is: Veitur, en: Veitur}
source: veitur.is/en/electricity-prices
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
        price: 3.78
        tax: heating
      - type: energy
        id: transmission
        name: &transmission {is: Flutningur, en: Transmission}
        price: 1.86
        on_top: true
        tax: heating
      - type: energy
        id: equalisation
        name: &levy {is: Jöfnunargjald, en: Equalisation levy}
        price: 0.30
        on_top: true
        tax: heating
      - {type: fixed, price: 29.47, per: day, tax: heating}
    eligibility: {alternatives: [B1D]}

  B1D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B1D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.59, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.86, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.30, on_top: true, tax: heating}
      - {type: demand, price: 25.44, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 172.82, per: day, tax: heating}
    eligibility: {alternatives: [A1D]}

  B4D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B4D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.54, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.86, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.30, on_top: true, tax: heating}
      - {type: demand, price: 24.16, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 1145.77, per: day, tax: heating}
