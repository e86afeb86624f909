schedule: vestmannaeyjar
valid_from: 1991-01-01
date_assumed: true
name: {is: Bæjarveitur Vestmannaeyja, en: Vestmannaeyjar Municipal Utilities}
notes:
  - is: Gjaldskráin hefur aðeins varðveist að hluta og án dagsetningar. Mælaleigu C2 vantar.
    en: The price list survives only in part, and without its date. The meter rent of C2 is lost.
prices_are: before-vat

seasons:
  high-summer: {first: 05-16, last: 09-15}

tariffs:
  A1:
    name: {is: Almenn notkun, en: General use}
    clause: I. A1
    charges:
      - {type: energy, price: 5.37}
      - {type: fixed, price: 1924.00}
    eligibility: {alternatives: [C2]}

  C2:
    name: {is: Afl- og orkumæling, en: Metered demand and energy}
    clause: I. C2
    charges:
      - {type: energy, price: 2.07, tax: heating}
      - {type: demand, price: 9210.00, peak_divisors: {high-summer: 1.2}}
    eligibility: {above_kw: 40, alternatives: [A1]}
