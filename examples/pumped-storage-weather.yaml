# Pumped storage whose pond loses water in dry weather and gains it in wet (Carmona and Ludkovski, section 6).
# The parameters are ours. Energy is in MWh.
version: 1
name: Pumped storage with weather losses
time: {steps: 72, years: 3 / 365}
factors:
  price: {model: log-ou, initial: 50, level: 50, reversion: 700, volatility: 10, shape: 1 - 0.3 * cos(2 * pi * step / 24)}
  dryness: {model: ar1, initial: 0.5, level: 0.5, coefficient: 0.95, volatility: 0.3}
control:
  inventories:
    pond: {max: 600, initial: 300, next: left + stored - drawn}
  modes: [idle, pump, generate]
  switching_cost: 200
  define:
    loss: 0.005 * dryness
    left: min(600, pond * (1 - loss))                          # rain on a full pond spills
    stored: (mode == pump) * min(75, 600 - left)
    drawn: (mode == generate) * min(100, left)
  payoff: price * (drawn - stored / 0.8)
  terminal: 45 * (pond - 300)
