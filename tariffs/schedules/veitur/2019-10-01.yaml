schedule: veitur
valid_from: 2019-10-01
name: {is: Veitur, en: Veitur}
source: veitur.is/verdskrar/rafveita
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
        price: 3.69
        tax: heating
      - type: energy
        id: transmission
        name: &transmission {is: Flutningur, en: Transmission}
        price: 1.85
        on_top: true
        tax: heating
      - type: energy
        id: equalisation
        name: &levy {is: Jöfnunargjald, en: Equalisation levy}
        price: 0.30
        on_top: true
        tax: heating
      - {type: fixed, price: 28.75, per: day, tax: heating}
    eligibility: {alternatives: [B1D]}

  B1D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B1D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.58, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.85, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.30, on_top: true, tax: heating}
      - {type: demand, price: 24.82, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 168.60, per: day, tax: heating}
    eligibility: {alternatives: [A1D]}

  B4D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B4D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.53, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 1.85, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.30, on_top: true, tax: heating}
      - {type: demand, price: 23.57, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 1117.82, per: day, tax: heating}
