# A price that is a slow diffusion times a spike that dies away in days (Carmona and Ludkovski, example 3),
# on the cavern of their example 2. The starting point is ours.
version: 1
name: Gas cavern under a two-factor price with spikes
time: {steps: 730, years: 2}
discount: 0.06
factors:
  base: {model: log-ou, initial: 6, level: 6 * exp(-0.5^2 / 2 / 4), reversion: 4, volatility: 0.5}   # their level, with its Itô term
  spike:
    model: ou
    initial: 0
    level: -12 * 0.02 / 26                                      # offsets the jumps' mean
    reversion: 26
    volatility: 0
    jumps: {rate: 12, mean: 0.02, volatility: 0.1}
  price: {model: formula, value: base * exp(spike)}
storage:
  per: day
  max: 2
  initial: 1
  inject: 0.0632 * sqrt(1 / (inventory + 0.5) - 1 / 2.5)
  withdraw: 0.177 * sqrt(inventory)
  flow: full-rate
  running_cost: {inject: 0.0017 * price}
