# The salt dome with pumps that run flat out or not at all, and a cost for each change of mode. The optimum is 10.142.
# Try: sluice value examples/salt-dome-switching.yaml --set storage.max_switches=6
version: 1
name: Salt dome with switching costs (Carmona and Ludkovski, example 1)
time: {steps: 200, years: 1}
discount: 0.06
factors:
  price: {model: log-ou, initial: 3, level: 3, reversion: 17.1, volatility: 1.33}
storage:
  per: year
  max: 8
  initial: 4
  inject: 0.06 * 365
  withdraw: 0.25 * 365
  holding_cost: 0.1
  flow: full-rate
  switching_cost: 0.25
  terminal: -2 * price * max(4 - inventory, 0)
