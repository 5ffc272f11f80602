# A fast gas cavern, in Bcf and millions of dollars, on a price that reverts within weeks. Gas short of the opening
# 4 Bcf at the end costs twice the market price. The optimum is 13.846.
version: 1
name: Salt dome without switching costs (Carmona and Ludkovski, example 1)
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
  terminal: -2 * price * max(4 - inventory, 0)
