schedule: akranes
valid_from: 1975-08-10
name: {is: Rafveita Akraness, en: Akranes Electric Utility}
source: {is: Gjaldskrá nr. 383 frá 10. ágúst 1975, en: Price list no. 383 of 10 August 1975}
notes:
  - {is: Aðeins taxtar fyrir almenna notkun hafa varðveist., en: Only the tariffs for general use survive.}
prices_are: as-paid

tariffs:
  A.1:
    name: {is: Lýsing, en: Lighting}
    clause: I. 1, A.1
    charges:
      - {type: energy, price: 9.25}
      - type: capacity
        id: fixed
        name: {is: Fastagjald af gólffleti, en: Fixed charge on floor area}
        kind: fixed
        price: 15.18
        per: month
        unit: m2
        count: [{fact: floor_m2}, {fact: half_rate_m2, times: 0.5}]

  A.2:
    name: {is: Lýsing og ýmis not án fastagjalds, en: Lighting and other use with no fixed charge}
    clause: I. 1, A.2
    charges:
      - {type: energy, price: 37.60}

  B.1:
    name: {is: Heimilisnotkun, en: Household use}
    clause: I. 1, B.1
    charges:
      - {type: energy, price: 7.85}
      - type: capacity
        id: fixed
        name: {is: Fastagjald af herbergjum, en: Fixed charge on rooms}
        kind: fixed
        price: 66.33
        per: month
        unit: room
        count: [{fact: rooms_m2, rooms: {half_below_m2: 5, one_for_each_m2: 25}}]
    eligibility: {homes: only}

  B.2:
    name: {is: Byggingar í smíðum og vélar við höfnina, en: Building sites and harbour machines}
    clause: I. 1, B.2
    charges:
      - {type: energy, price: 19.60}

  C.1:
    name: {is: Vélar, en: Machines}
    purpose:
      is: Fella má fastagjald niður fyrir eldun og þvott á stofnunum, gistihúsum og veitingahúsum.
      en: The fixed charge may be waived for cooking and laundry in institutions, hotels and restaurants.
    clause: I. 1, C.1
    charges:
      - {type: energy, price: 9.25}
      - type: capacity
        id: fixed
        name: {is: Fastagjald af vélaafli, en: Fixed charge on machine power}
        kind: fixed
        price: 196.10
        per: month
        count: [{fact: machine_kw}]
        unless: fee_waived
