version: 1
name: A salt cavern
time: {steps: 200, years: 1}
discount: 0.06
factors:
  price: {model: log-ou, initial: 3, level: 3, reversion: 17.1, volatility: 1.33}
storage:
  per: year
  max: 8
  initial: 4
  inject: 22
  withdraw: 90
  terminal: -2 * price * max(4 - inventory, 0)
method: {paths: 8000, test_paths: 8000, bound: false}
