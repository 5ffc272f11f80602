# A case as the first release read it. It must keep its meaning, so never edit it.
version: 1
name: Zürich cavern
time: {start: 2027-04-01 06:00, end: 2027-04-04 06:00, step: day, zone: Europe/Zurich}
discount:
  zero_rates: {2028-04-01: 0.02, 2027-04-01: 0.01}
settlement: {day_of_next_month: 20}
factors:
  gas:
    model: forward
    curve: {Apr-27: 30, 2027-04-03: 32}
    drivers:
      - {name: spot, volatility: 0.9, reversion: 40}
      - {name: term, volatility: 0.2 * cos(t)}
  power: {model: log-ou, initial: 80, level: 75, reversion: 12, volatility: 1.5, shape: [1, 1.1, 0.9, 1]}
  basis: {model: ou, initial: 0, level: 1, reversion: 5, volatility: 2}
  carbon: {model: gbm, initial: 70, volatility: 0.4}
  noise: {model: uniform, initial: 0, low: -1, high: 1}
  fee: {model: diffusion, initial: 1, drift: 1 - fee, volatility: 0.1}
  tariff: {model: known, curve: 0.5}
correlation:
  - {between: [power, gas.spot], value: 0.6}
storage:
  price: gas + basis
  spread: 0.1
  min: 1
  max: [10, 10, 9, 9]
  initial: 0.4 * 10
  final: 3
  per: day
  inject: 2 - 0.1 * inventory
  withdraw: 3
  ratchets:
    2027-04-01:
      - {inventory: 0, inject: 2, withdraw: 1}
      - {inventory: 10, inject: 1, withdraw: 2}
    2027-04-03: {shape: step, rows: [{inventory: 0, inject: 1, withdraw: 1}]}
  flow: any
  inject_efficiency: 0.99
  withdraw_efficiency: 0.98
  inject_cost: 0.001 * power
  withdraw_cost: tariff
  holding_cost: 0.01
  loss: 0.001
  running_cost: {inject: 0.2, withdraw: 0.3}
  switching_cost:
    inject: 0.5
    idle: {inject: 1, withdraw: 2}
  initial_mode: inject
  terminal: gas * inventory
method: {name: grid, paths: 2000, test_paths: 1e4, seed: 7, iteration: value, basis: polynomial, degree: 1, nodes: 11, bound: false}
