# Buying low and selling high with a store that moves one lot a step, written as a control case
# (Balata and Palczewski, section 5.1). The parameters are ours.
version: 1
name: Price arbitrage
time: {steps: 200, years: 1}
factors:
  price: {model: ou, initial: 5, level: 5, reversion: 2, volatility: 5}
control:
  inventories:
    level: {max: 1, initial: 0.5, next: level + 10 * trade * dt}
  decisions:
    trade: {values: [0, -1, 1]}
  payoff: -10 * price * trade * dt
  cost: 2 * abs(trade) * dt
  terminal: price * (level - 0.5)
