# A dam that buys or sells one lot of power a period, at prices drawn independently. The optimum is 11,922.4.
# Try: sluice compare examples/dam-4-periods.yaml
version: 1
name: Dam, four periods (Denault, Simonato and Stentoft, table 1)
time: {steps: 4}
factors:
  price: {model: uniform, initial: 50, low: [20, 0, 20, 20, 0], high: [80, 60, 80, 80, 60]}
storage:
  min: 1000
  max: 2000
  initial: 1500
  inject: 180
  withdraw: 180
  flow: whole-lots
  terminal: price * (inventory - 1500)
