# A utility must meet a random demand for gas, which is highest when gas is dear, and has a store as a buffer
# (Carmona and Ludkovski, section 7.1.3). The value is minus the cost of supply. The parameters are ours.
version: 1
name: Supply guarantee
time: {steps: 90, years: 90 / 365}
factors:
  price: {model: log-ou, initial: 4, level: 4, reversion: 20, volatility: 1.5}
  demand: {model: log-ou, initial: 10, level: 10, reversion: 50, volatility: 2.5}
correlation:
  - {between: [price, demand], value: 0.6}
control:
  inventories:
    store: {max: 100, initial: 50, next: store + purchase + shortfall - demand}
  decisions:
    purchase: {max: 16}                                         # the pipeline's capacity
  define:
    shortfall: max(0, demand - store - purchase)
  payoff: -price * (purchase + 3 * shortfall)                   # emergency gas costs three times the price
  terminal: 4 * (store - 50)
