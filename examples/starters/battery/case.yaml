# A battery that bids in a day-ahead auction, on a model that fits itself to a history of prices.
# The prices are made up: put your own download in their place, and start the case within it or at its end.
#   sluice value case.yaml                    what the battery is worth, from the prices before the start
#   sluice backtest case.yaml                 what it would have earned on the prices after it
#   sluice decide case.yaml --inventory 10    the schedule for the day after the last price
version: 1
name: Two-hour battery
units: {money: EUR, volume: MWh}        # labels for the report; nothing is converted

time: {start: 2027-06-07, end: 2027-07-05, step: hour, zone: Europe/Berlin}

factors:
  price:
    model: history                      # for prices that are certain: {model: known, curve: {file: ...}}
    history: {file: prices.csv, column: price}
    # curve: {2027-06-01: 75, 2027-07-01: 80}   # forward prices, to set each month's mean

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
  auction: {every: day, prices: hidden} # or 'published', for a tariff; leave it out to trade hour by hour
  # cap: {cycles: 1.5, per: day}        # a warranty's limit
