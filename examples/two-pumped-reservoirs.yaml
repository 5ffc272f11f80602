# Two connected reservoirs, with a pump between them, traded every 30 seconds for three hours (Balata and Palczewski,
# section 5.2). Sizes and rates are theirs; the price model and the terminal penalty are ours. Energy is in MWh.
version: 1
name: Two connected pumped reservoirs
time: {steps: 360, years: 3 / 8760}
factors:
  price: {model: ar1, initial: 40, level: 40, coefficient: 0.98, volatility: 2}
control:
  per: hour
  inventories:
    upper: {max: 2000, initial: 1000, next: upper + (120 - transfer) * dt}
    lower: {max: 1000, initial: 500, next: lower + (transfer - release) * dt}
  decisions:
    transfer: {min: -600, max: 600}                             # MW from the upper to the lower; below 0 it pumps
    release: {max: 1200}                                        # MW from the lower to the river
  payoff: price * (transfer + release) * dt
  terminal: 40 * (2 * upper + lower - 2500) - 0.02 * (upper + lower - 1500)^2
