# Two dams on one river, with lognormal inflows. Volumes are in million cubic metres a month.
version: 1
name: A lake and a pond, month by month
time: {start: 2027-01-01, end: 2028-01-01, step: 1 month}
discount: 0.05
factors:
  power: {model: known, curve: [78, 74, 60, 45, 32, 30, 38, 42, 50, 58, 70, 80]}
inflow_correlation: 0.7
reservoirs:
  - name: lake
    to: pond
    min: 50
    max: 600
    initial: 380
    release_max: 160
    production: 0.9 * release - 0.0012 * release^2
    price: power
    inflow:
      distribution: lognormal
      mean: [20, 18, 25, 70, 230, 200, 90, 55, 60, 65, 45, 28]
      deviation: [6, 5, 9, 30, 70, 65, 30, 20, 25, 28, 18, 9]
  - name: pond
    max: 60
    initial: 30
    release_min: 12
    release_max: 190
    spill_cost: 2
    production: {points: [[0, 0], [120, 48], [190, 69]]}
    price: power
    inflow: {distribution: lognormal, mean: 15, deviation: 6}
terminal: 2400 * sqrt(lake + 0.3 * pond)
