# A two-hour battery through a year of quarter-hours, on a made-up daily shape with errors of about 25 that fade in three hours.
version: 1
name: A battery over a year of quarter-hours
time: {start: 2027-01-01, end: 2028-01-01, step: 15min, zone: UTC}
factors:
  price:
    model: ou
    initial: 80
    level: 80 + 40 * sin(2 * pi * step / 96) + 15 * sin(2 * pi * step / 48)
    reversion: 3000
    volatility: 2000
storage:
  per: hour
  max: 2
  initial: 1
  inject: 1
  withdraw: 1
  inject_efficiency: 0.94
  withdraw_efficiency: 0.94
  withdraw_cost: 2
