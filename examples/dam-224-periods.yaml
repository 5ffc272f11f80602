# The same dam over sixteen weeks. The shape lowers prices at night, at weekends and in every other month.
# The optimum is 247,537. Try: sluice value examples/dam-224-periods.yaml --method backwash
version: 1
name: Dam, sixteen weeks of half days (Denault, Simonato and Stentoft, table 2)
time: {steps: 224, years: 0.30684932}
factors:
  price:
    model: gbm
    initial: 50
    drift: 0.0001
    volatility: 0.8
    shape: exp(-0.5 * if(mod(step, 14) >= 10, 1, mod(step, 2)) - 0.5 * mod(floor(step / 56), 2))
storage:
  min: 1000
  max: 2000
  initial: 1500
  inject: 180
  withdraw: 180
  flow: whole-lots
  terminal: price * (inventory - 1500)
