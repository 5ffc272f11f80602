# Buying low and selling high, one lot a step, at a price that may go negative (Balata and Palczewski, section 5.1).
# The parameters are ours. Try: sluice compare examples/price-arbitrage.yaml
version: 1
name: Price arbitrage
time: {steps: 200, years: 1}
factors:
  price: {model: ou, initial: 5, level: 5, reversion: 2, volatility: 5}
storage:
  per: year
  max: 1
  initial: 0.5
  inject: 10
  withdraw: 10
  flow: whole-lots
  running_cost: {inject: 2, withdraw: 2}
  terminal: price * (inventory - 0.5)
