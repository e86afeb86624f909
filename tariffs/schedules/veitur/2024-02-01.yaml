schedule: veitur
valid_from: 2024-02-01
name: {is: Veitur, en: Veitur}
source: veitur.is/verdskrar/verdskra-rafveitu
notes:
  - {is: Verð B7D vantar í þessa útgáfu., en: The prices of B7D are missing from this version.}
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
        price: 5.08
        tax: heating
      - type: energy
        id: transmission
        name: &transmission {is: Flutningur, en: Transmission}
        price: 2.26
        on_top: true
        tax: heating
      - type: energy
        id: equalisation
        name: &levy {is: Jöfnunargjald, en: Equalisation levy}
        price: 0.41
        on_top: true
        tax: heating
      - {type: fixed, price: 39.58, per: day, tax: heating}
    eligibility: {alternatives: [B1D]}

  B1D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B1D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.78, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 2.26, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 34.16, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 232.08, per: day, tax: heating}
    eligibility: {alternatives: [A1D]}

  B4D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B4D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.67, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 2.26, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 29.65, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 1538.63, per: day, tax: heating}

  B6D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B6D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: 0.55, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: 2.26, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: 0.41, on_top: true, tax: heating}
      - {type: demand, price: 16.26, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: 15533.30, per: day, tax: heating}

  B7D:
    name: {is: Afl- og orkunotkun, en: Metered demand and energy}
    clause: Verðskrá, B7D
    peak_minutes: 60
    charges:
      - {type: energy, name: *distribution, price: unpriced, tax: heating}
      - {type: energy, id: transmission, name: *transmission, price: unpriced, on_top: true, tax: heating}
      - {type: energy, id: equalisation, name: *levy, price: unpriced, on_top: true, tax: heating}
      - {type: demand, price: unpriced, per: day, peak_season: peak-months, at_least: 30, tax: heating}
      - {type: fixed, price: unpriced, per: day, tax: heating}
