# A copper mine that can be closed, reopened or abandoned for good (Carmona and Ludkovski, section 7.1.1).
# The parameters are ours. Ore is in millions of pounds and money in millions.
version: 1
name: Mine with a shutdown option
time: {steps: 80, years: 20}
discount: 0.06
factors:
  copper: {model: gbm, initial: 0.6, drift: 0.01, volatility: 0.28}
control:
  inventories:
    ore: {max: 150, initial: 150, next: ore - mined}
  modes: [open, closed, abandoned]
  switching_cost:
    open: {closed: 0.2}
    closed: {open: 0.2}
    abandoned: never
  define:
    mined: (mode == open) * min(10 * dt, ore)
  payoff: copper * mined
  cost: 0.5 * mined + (mode == closed) * 0.5 * dt
