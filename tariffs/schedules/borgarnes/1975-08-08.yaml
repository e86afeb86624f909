schedule: borgarnes
valid_from: 1975-08-08
name: {is: Rafveita Borgarness, en: Borgarnes Electric Utility}
source: {is: Gjaldskrá frá 8. ágúst 1975, en: Price list of 8 August 1975}
prices_are: as-paid

points:
  value: 8.10
  value_round_to: 0.10
  round_to: 0.10
  least_change_percent: 5
  clause: V
  cost_items:
    - {name: {is: Raforkukaup, en: Energy bought}, amount: 4.092}
    - {name: {is: Launagjöld, en: Wages}, amount: 0.945}
    - {name: {is: Efni og aðkeypt þjónusta, en: Materials and services}, amount: 0.843}
    - {name: {is: Skrifstofukostnaður og opinber gjöld, en: Office costs and public dues}, amount: 0.227}
    - {name: {is: Vaxtakostnaður, en: Interest}, amount: 0.211}
    - {name: {is: Söluskattur og verðjöfnunargjald, en: Sales tax and equalisation levy}, amount: 1.782}

shared:
  base: {name: {is: Grunngjald, en: Base fee}, price: {points: 1600}, per: year, clause: "I. 11.3, 12.3"}
  M1: {name: {is: Mæligjald M1, en: Meter fee M1}, price: {points: 1200}, per: year, clause: II. 1}
  M2: {name: {is: Mæligjald M2, en: Meter fee M2}, price: {points: 600}, per: year, clause: II. 1}

tariffs:
  11:
    name: {is: Orku- og afltaxti um mestaflsmæli, en: Energy and metered demand}
    clause: I. 11
    charges:
      - {type: energy, price: {points: 0.3}, clause: I. 11.1}
      - {type: demand, price: {points: 1600}, clause: I. 11.2}
      - type: fixed
        name: &yearly-fee {is: Grunngjald og mæligjald M1, en: Base fee and meter fee M1}
        price: {follows: {shared/base: 1, shared/M1: 1}}
        clause: I. 11.3
      - &power-factor
        type: surcharge
        id: reactive
        name: {is: Álag vegna lágs fasviksstuðuls, en: Surcharge for a low power factor}
        price: by-contract
        of: [energy, demand]
        power_factor_below: 0.85
        only_if: charge_reactive
        clause: I. almennt, a
    eligibility: {alternatives: [12, 21, 22]}

  12:
    name: {is: Orku- og afltaxti um markaflsmæli, en: Energy and set demand}
    clause: I. 12
    charges:
      - {type: energy, price: {points: 0.3}, clause: I. 12.1}
      - {type: excess, price: {points: 3}, clause: I. 12.1}
      - {type: capacity, id: demand, price: {points: 1600}, at_least: 5, clause: I. 12.2}
      - {type: fixed, name: *yearly-fee, price: {follows: {shared/base: 1, shared/M1: 1}}, clause: I. 12.3}
      - *power-factor
    eligibility: {least_kw: 5, alternatives: [11, 21, 22]}

  21:
    name: {is: Orkutaxti með grunngjaldi, en: Energy with a base fee}
    clause: I. 21
    charges:
      - {type: energy, price: {points: 1}, clause: I. 21.1}
      - type: capacity
        id: demand
        name: {is: Grunngjald, en: Base fee}
        kind: fixed
        price: {points: 600}
        count:
          - {fact: machine_kw, whole: true}
          - {fact: floor_m2, whole: true, times: 0.05, unless_given: rooms_m2}
          - {fact: rooms_m2, times: 0.3, rooms: {one_for_each_m2: 25, at_most: 2}}
        clause: I. 21.2, v. 21
      - &meter-fee
        type: fixed
        name: {is: Mæligjald M2, en: Meter fee M2}
        price: {follows: shared/M2}
        clause: II. 1
      - {type: minimum, price: {points: 5000}, of: [energy, demand, fixed], clause: I. v. 21}
    eligibility: {alternatives: [22]}

  22:
    name: {is: Orkutaxti í tveimur þrepum, en: Energy in two blocks}
    clause: I. 22.1
    charges:
      - type: energy
        id: energy_first
        name: {is: "Orkugjald, fyrra þrep", en: "Energy charge, first block"}
        price: {points: 3}
        block: {up_to: 1200}
      - type: energy
        id: energy_second
        name: {is: "Orkugjald, síðara þrep", en: "Energy charge, second block"}
        price: {points: 2}
        block: {above: 1200}
      - *meter-fee
    eligibility: {alternatives: [21]}

  31.1:
    name: {is: "Hitun án rofs", en: "Heating with no cut-off"}
    clause: I. 31.1
    heating: true
    charges:
      - {type: energy, price: {points: 0.64, amount: 5.14, round_to: 0.01}}
      - *meter-fee
    eligibility:
      least_yearly_kwh: 6000
      alternatives: [31.2, 31.3, 31.4, 31.5]

  31.2:
    name: {is: "Hitun, allt að 1½ klst. rof", en: "Heating, cut off for up to 1½ hours"}
    clause: I. 31.2
    heating: true
    cutoffs: {hours_a_day: 1.5}
    charges:
      - {type: energy, price: {points: 0.36, amount: 2.90, round_to: 0.01}}
      - *meter-fee
    eligibility:
      least_yearly_kwh: 6000
      needs: interruptible-agreement
      needs_rental: [R1, R2, R3]
      alternatives: [31.1, 31.3, 31.4, 31.5]

  31.3:
    name: {is: "Hitun, allt að 2½ klst. rof", en: "Heating, cut off for up to 2½ hours"}
    clause: I. 31.3
    heating: true
    cutoffs: {hours_a_day: 2.5}
    charges:
      - {type: energy, price: {points: 0.34, amount: 2.73, round_to: 0.01}}
      - *meter-fee
    eligibility:
      least_yearly_kwh: 6000
      needs: interruptible-agreement
      needs_rental: [R1, R2, R3]
      alternatives: [31.1, 31.2, 31.4, 31.5]

  31.4:
    name: {is: "Hitun, allt að 4½ klst. rof", en: "Heating, cut off for up to 4½ hours"}
    clause: I. 31.4
    heating: true
    cutoffs: {hours_a_day: 4.5}
    charges:
      - {type: energy, price: {points: 0.27, amount: 2.17, round_to: 0.01}}
      - *meter-fee
    eligibility:
      least_yearly_kwh: 6000
      needs: interruptible-agreement
      needs_rental: [R1, R2, R3]
      alternatives: [31.1, 31.2, 31.3, 31.5]

  31.5:
    name: {is: "Hitun, allt að 14½ klst. rof", en: "Heating, cut off for up to 14½ hours"}
    clause: I. 31.5
    heating: true
    cutoffs: {hours_a_day: 14.5}
    charges:
      - {type: energy, price: {points: 0.19, amount: 1.53, round_to: 0.01}}
      - *meter-fee
    eligibility:
      least_yearly_kwh: 6000
      needs: interruptible-agreement
      needs_rental: [R1, R2, R3]
      alternatives: [31.1, 31.2, 31.3, 31.4]

  lighting:
    name: {is: Götu- og hafnarlýsing, en: Street and harbour lighting}
    clause: I. 4
    charges:
      - {type: energy, price: by-contract, floor: {points: 1.3}}
    eligibility: {needs: special-contract}

interruptible:
  clause: I. v. 31
  conditions:
    a: {is: Orka er aflögu frá almennri notkun., en: There is energy to spare after general use.}
    b: {is: Veitukerfið og spennar þola álagið., en: The grid and its transformers can carry the load.}
    c:
      is: Sjálfvirkur rofi rýfur strauminn. Notandi kostar tengingu hans og greiðir leigu.
      en: An automatic switch cuts the supply. The customer pays for fitting it, and its rent.
    d:
      is: Ofnar eru fasttengdir, með eigin rofa og hitastilli, og lögnin stenst reglur veitunnar.
      en: Heaters have fixed wiring, their own switches and thermostats, and meet the utility's rules.

contracts:
  negotiated:
    name: {is: Umsamið verð eða afsláttur, en: Negotiated prices or discount}
    clause: I. 4
    sets: [prices, discount]
    longest_months: 24
    consents: &committee
      committee: {name: {is: Samþykki rafveitunefndar, en: The utility committee's consent}}
  lighting:
    name: {is: Götu- og hafnarlýsing, en: Street and harbour lighting}
    clause: I. 4
    tariffs: [lighting]
    sets: [prices]
    longest_months: 24
    consents: *committee
  reactive: {name: {is: Gjald fyrir launafl, en: Reactive-power charge}, clause: "I. almennt, a", sets: [reactive]}

rentals:
  R1:
    name: {is: "Rofagjald R1, klukkurofi 80 A eða stærri", en: "Switch fee R1, time switch of 80 A or more"}
    price: {points: 800}
    clause: II. 2
  R2:
    name: {is: "Rofagjald R2, klukkurofi minni en 80 A", en: "Switch fee R2, time switch under 80 A"}
    price: {points: 600}
    clause: II. 2
  R3:
    name: {is: "Rofagjald R3, fjarstýribúnaður", en: "Switch fee R3, remote control"}
    price: {points: 600}
    clause: II. 2
rent_by_value: {percent: 20, clause: II}

fees:
  reopening: {name: {is: Opnunargjald, en: Reopening fee}, price: {points: 100, round_to: 100}, clause: IV}

connection_fees:
  main:
    name: {is: Heimtaug eða spennistöð, en: Main connection or substation}
    clause: III
    payment: &payment {due: application, clause: III. c}
    # T1, T7 and T8 differ from the formula, and hold as printed.
    sizes:
      T1: {kva: 13, price: {points: 3400}}
      T2: {kva: 22, price: {points: 4800}}
      T3: {kva: 38, price: {points: 7200}}
      T4: {kva: 66, price: {points: 11400}}
      T5: {kva: 76, price: {points: 12900}}
      T6: {kva: 132, price: {points: 21300}}
      T7: {kva: 231, price: {points: 36100}}
      T8: {kva: 300, price: {points: 41500}}
      T9: {kva: 500, price: {points: 76500}}
    price: {points: 1500}
    per_kva: {points: 150}
    cable:
      price: {points: 200}
      per_kva: {points: 3}
      free_metres: 15
      clause: III. a
      counted: &counted
        is: Stysta greiðfæra leið frá lóðarmörkum við götu að varkassa eða töflu.
        en: The shortest clear way from the plot's street boundary to the fuse box or board.
    overhead: {price: {points: 40}, per_kva: {points: 2}, free_metres: 30, clause: III. a, counted: *counted}
    poles:
      price: {points: 2000}
      clause: III. a
      counted: {is: Stólpar í þeim hluta línunnar sem er umfram 30 m., en: The poles in the line beyond 30 m.}
    housing_credit: {clause: III. b}
    decided: {unplanned: III. c}

  temporary:
    name: {is: Bráðabirgðaheimtaug, en: Temporary connection}
    clause: III. c
    work: temporary
    payment: *payment
    price: {points: 1500}
    cost_instead: {percent: 50, clause: III. c}
