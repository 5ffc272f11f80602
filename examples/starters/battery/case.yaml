# A battery that trades by the hour for a week, around a forecast of the price.
# The figures are made up. 'sluice check case.yaml' checks a change without solving the case.
version: 1
name: Two-hour battery
units: {money: EUR, volume: MWh}        # labels for the report; nothing is converted

time: {start: 2027-06-07, end: 2027-06-14, step: hour, zone: Europe/Berlin}

factors:
  price:                                # the forecast plus an error, so it may be negative
    model: ou                           # for prices that are certain: {model: known, curve: {file: ...}}
    shift: {file: forecast.csv, column: price}
    initial: 0
    level: 0
    reversion: 365 * 24 / 4             # yearly: an error fades in about 4 hours
    volatility: 1300                    # yearly: errors of about 20 EUR/MWh

storage:
  per: hour                             # the time unit of the rates, which are thus in MW
  max: 20
  initial: 10
  final: 10                             # it ends as full as it began
  inject: 10
  withdraw: 10
  inject_efficiency: 0.94               # storing 1 MWh buys 1 / 0.94
  withdraw_efficiency: 0.94             # drawing 1 MWh sells 0.94
  withdraw_cost: 4                      # wear, for each MWh
  # cap: {cycles: 1.5, per: day}        # a warranty's limit
