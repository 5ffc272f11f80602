# A hydro-thermal system: two areas meet their demand for a year, with uncertain inflows.
# The figures are made up. 'sluice check case.yaml' checks a change without solving the case.
version: 1
name: Lakes in the north, cities in the south
units: {money: kEUR, volume: Mm³, energy: GWh}     # labels for the report; a cost in EUR/MWh is one in kEUR/GWh

time: {start: 2027-01-01, end: 2028-01-01, step: month}
discount: 0.05                          # a continuous yearly rate
blocks: [0.3, 0.7]                      # the shares of a step that are peak and off-peak
method: {gap: 0.5%}

factors:
  season: {model: known, curve: {by_month: [1.15, 1.12, 1.05, 0.96, 0.9, 0.87, 0.86, 0.88, 0.94, 1.01, 1.1, 1.16]}}

areas:
  - name: north
    demand: {by_block: [270 * season, 200 * season]}      # for a whole step at each block's rate
    thermal: {file: units.csv}          # the rows whose 'area' is this one; a list would do too
    deficit: [{share: 0.05, cost: 600}, {share: 0.95, cost: 3000}]
  - name: south
    demand: {by_block: [945 * season, 680 * season]}
    thermal: {file: units.csv}
    deficit: [{share: 0.05, cost: 600}, {share: 0.95, cost: 3000}]

links:                                  # each goes one way
  - {from: north, to: south, max: 400, cost: 1}
  - {from: south, to: north, max: 150, cost: 1}

reservoirs:
  - name: high_lake
    to: pond
    area: north                         # its energy serves that area's demand, and has no price
    max: 2000
    initial: 1200
    release_max: 420
    production: {points: [[0, 0], [300, 330], [420, 440]]}        # release and energy
    min_level: {level: 300, penalty: 40}                          # a soft limit: each unit short costs the penalty
    inflow: {history: {file: inflows.csv, column: high_lake, as: total}}     # each year is one outcome of each month
    terminal: 130 * (level - 1200) - 0.03 * (level - 1200)^2      # what more or less water at the end is worth

  - name: pond
    area: north
    max: 80
    initial: 40
    release_max: 560
    production: 0.35 * release
    min_flow: {flow: 130, penalty: 150}                           # release plus spill
    inflow: {history: {file: inflows.csv, column: pond, as: total}}
    terminal: 30 * (level - 40)

  - name: south_lake
    area: south
    max: 400
    initial: 220
    release_max: 160
    production: 0.8 * release
    inflow: {history: {file: inflows.csv, column: south_lake, as: total}}
    terminal: 75 * (level - 220) - 0.1 * (level - 220)^2

pumps:
  - {from: pond, to: high_lake, area: north, max: 60, consumption: 1.4}
