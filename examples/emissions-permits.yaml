# A factory must fill 36 orders in a quarter, 12 by the end of each month, and buys a permit for each on the day
# it makes it (Carmona and Ludkovski, section 7.1.4). The value is minus the cost. The parameters are ours.
version: 1
name: Emissions permits against a shipping timetable
time: {steps: 60, years: 0.25}
discount: 0.05
factors:
  permit: {model: log-ou, initial: 80, level: 80, reversion: 12, volatility: 0.8}
control:
  inventories:
    orders: {max: 36 - 12 * floor(step / 20), initial: 36, next: orders - made}
  decisions:
    made: {values: [0, 1, 2]}
  payoff: -permit * made
  cost: 5 * (made == 2)                                         # overtime
