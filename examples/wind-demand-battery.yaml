# A wind turbine, some homes, a battery and the grid, by the hour for two weeks (Balata and Palczewski, section 5.3).
# The parameters are ours. Energy is in MWh. For the system with no battery, add --set control.define.capacity=0
version: 1
name: Wind, demand and a battery
time: {steps: 336, years: 14 / 365}
factors:
  gust: {model: ar1, initial: 0, coefficient: 0.76, volatility: 0.4}              # the square root of the wind speed, centred
  wind: {model: formula, value: "min(1, 0.0006 * (2.7 + gust)^6)"}
  temperature: {model: ar1, initial: 9, level: 9 - 20 * cos(2 * pi * step / 24), coefficient: 0.95, volatility: 1}
  demand: {model: formula, value: 0.15 + 0.0006 * (temperature - 18)^2}
  price:
    {model: log-ou, initial: 40, level: 40, reversion: 1200, volatility: 12, jumps: {rate: 100, mean: 0.5, volatility: 0.3},
     shape: 1 - 0.25 * cos(2 * pi * (step - 4) / 24)}
control:
  inventories:
    charge: {max: capacity, initial: 0, next: charge + surplus + from_grid - to_demand}
  decisions:
    to_demand: {max: "min(deficit, rate)"}
    from_grid: {min: to_demand - surplus - rate, max: to_demand - surplus + rate}   # below 0 it sells
  define:
    capacity: 2
    rate: 0.5
    surcharge: 3                                                # on all energy through the grid, either way
    surplus: max(wind - demand, 0)                              # wind serves the homes first; the rest goes to the battery
    deficit: max(demand - wind, 0)
  payoff: -(price + surcharge) * (deficit - to_demand) - price * from_grid - surcharge * abs(from_grid)
