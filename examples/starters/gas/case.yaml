# A gas storage contract for one year, on a forward curve with two random factors.
# The figures are made up. 'sluice check case.yaml' checks a change without solving the case.
version: 1
name: Seasonal gas storage
units: {money: EUR, volume: MWh}        # labels for the report; nothing is converted

time: {start: 2027-04-01, end: 2028-04-01, step: day}
discount: 0.03                          # a continuous yearly rate
settlement: {day_of_next_month: 20}     # when the gas is paid for

factors:
  price:
    model: forward                      # the expected price is the curve
    curve: {file: forward-curve.csv, column: price}
    drivers:                            # volatility and reversion are yearly
      - {name: spot, volatility: 0.9, reversion: 30}
      - {name: long_term, volatility: 0.25}

storage:
  per: day                              # the time unit of the rates
  max: 100000
  initial: 0
  final: 0                              # it must be handed back empty
  ratchets:                             # the greatest rates by inventory, linear between rows
    - {inventory: 0, inject: 1200, withdraw: 900}
    - {inventory: 50000, inject: 1000, withdraw: 1600}
    - {inventory: 100000, inject: 600, withdraw: 2000}
  inject_efficiency: 0.99               # 1% of what is bought is burnt as fuel
  inject_cost: 0.25                     # for each MWh moved
  withdraw_cost: 0.10

# The defaults suit most cases. To refine until the upper bound is within 0.5% of the value:
# method: {gap: 0.5%}
