# Pressure slows injection as the cavern fills and withdrawal as it empties. The compressor burns gas while it runs,
# and the price reverts to a seasonal level. The optimum is 7.532.
version: 1
name: Cavern whose rates follow the gas law (Carmona and Ludkovski, example 2; the starting point is ours)
time: {steps: 365, years: 1}
discount: 0.1
factors:
  price:
    model: diffusion
    initial: 6
    drift: 4 * (6 + sin(4 * pi * t) - price)
    volatility: 0.5 * price
storage:
  per: day
  max: 2
  initial: 1
  inject: 0.0632 * sqrt(1 / (inventory + 0.5) - 1 / 2.5)
  withdraw: 0.177 * sqrt(inventory)
  flow: full-rate
  running_cost: {inject: 0.0017 * price}
