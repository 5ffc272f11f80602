# A dam that cannot pump, fed by a persistent, seasonal river (Carmona and Ludkovski, section 7.1.2).
# Wet weeks have low prices. The parameters are ours. Water is in GWh.
version: 1
name: Dam with random inflow
time: {steps: 52, years: 1}
discount: 0.05
factors:
  price: {model: log-ou, initial: 40, level: 40, reversion: 6, volatility: 0.9, shape: 1 + 0.2 * cos(2 * pi * t)}
  inflow: {model: log-ou, initial: 10, level: 10, reversion: 8, volatility: 1.5, shape: 1 - 0.6 * cos(2 * pi * t)}
correlation:
  - {between: [price, inflow], value: -0.4}
control:
  inventories:
    level: {max: 200, initial: 100, next: "min(200, level + inflow - release)"}   # the rest spills
  decisions:
    release: {max: 25}
  payoff: price * release
  terminal: 40 * level
