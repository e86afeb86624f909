# VAT in per cent: the standard rate, and the rate on house heating.
- {valid_from: 1990-01-01, standard: 24.5, heating: exempt}
- {valid_from: 1993-01-01, standard: 24.5, heating: 14}  # the date is unconfirmed
- {valid_from: 2007-03-01, standard: 24.5, heating: 7}
- {valid_from: 2010-01-01, standard: 25.5, heating: 7}
- {valid_from: 2015-01-01, standard: 24, heating: 11}
