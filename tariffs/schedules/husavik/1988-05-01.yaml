schedule: husavik
valid_from: 1988-05-01
date_assumed: true
name: {is: Rafveita Húsavíkur, en: Húsavík Electric Utility}
notes:
  - is: Gjaldskráin hefur aðeins varðveist að hluta og án dagsetningar.
    en: The price list survives only in part, and without its date.
prices_are: as-paid

tariffs:
  A.1:
    name: {is: Almenn notkun, en: General use}
    clause: A.1
    charges:
      - {type: energy, price: 6.31}
      - {type: fixed, price: 1545.00}
    eligibility: {alternatives: [A.2, B.1]}

  A.2:
    name: {is: Heimilisnotkun, en: Household use}
    clause: A.2
    charges:
      - {type: energy, price: 5.16}
      - {type: fixed, price: 1545.00}
    eligibility: {homes: only}

  A.3:
    name: {is: Mannvirkjagerð, en: Construction}
    clause: A.3
    charges:
      - {type: energy, price: 8.38}
      - {type: fixed, price: 2630.00}

  B.1:
    name: {is: Meiri háttar vélanotkun, en: Larger machinery}
    clause: B.1
    charges:
      - {type: energy, price: 1.88}
      - {type: demand, price: 7403.00, at_least: 30}
      - {type: fixed, price: 29608.00}
    eligibility: {homes: never, alternatives: [A.1]}
