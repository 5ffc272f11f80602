# Three reservoirs on one river for a year, with uncertain inflows.
# The figures are made up. 'sluice check case.yaml' checks a change without solving the case.
version: 1
name: Two lakes above a pond
units: {money: kEUR, volume: Mm³}       # labels for the report; nothing is converted

time: {start: 2027-01-01, end: 2028-01-01, step: month}
discount: 0.05                          # a continuous yearly rate

factors:
  power: {model: known, curve: {file: months.csv, column: price}}   # EUR/MWh, which is kEUR/GWh

inflow_correlation: 0.7                 # a wet month tends to be wet everywhere
reservoirs:
  - name: high_lake
    to: pond                            # where released and spilled water goes
    min: 50
    max: 600
    initial: 380
    release_max: 140                    # in each step
    production: 0.9 * release - 0.0012 * release^2     # GWh; it must be concave
    price: power
    inflow:
      distribution: lognormal
      mean: {file: months.csv, column: high_inflow, as: total}      # 'as: rate' would need a 'per'
      deviation: {file: months.csv, column: high_deviation, as: total}
    terminal: 2000 * sqrt(level)        # what the water left at the end is worth

  - name: side_lake
    to: pond
    max: 150
    initial: 80
    release_max: 45
    production: 0.6 * release
    price: power
    inflow: {distribution: lognormal, mean: 22, deviation: 9}
    terminal: 50 * level

  - name: pond
    max: 60
    initial: 30
    release_min: 25                     # the river must keep flowing
    release_max: 190
    spill_cost: 2
    production: {points: [[0, 0], [120, 48], [190, 69]]}            # release and energy
    price: power
    terminal: 20 * level
