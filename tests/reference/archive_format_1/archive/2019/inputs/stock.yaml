format: 1
name: 模擬系群
assessment_year: 2019
units: {numbers: 百万尾, weight: g}
data:
  catch_at_age: caa.csv
  weight: [24, 84, 165, 330]
  maturity: [0, 0.5, 1, 1]
  natural_mortality: 0.5
vpa: {}
recruitment:
  adopted: hs
  models:
    hs:
      form: hockey_stick
reference_points: {replicates: 100}
projection: {replicates: 100, goal_year: 2023, until: 2023}
