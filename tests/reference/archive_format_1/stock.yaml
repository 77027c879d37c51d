format: 1
name: 模擬系群
assessment_year: 2020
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
      years: 2003-2018
      # Pinned from the 2019 assessment. To fit the curve afresh, delete this key and extend `years`.
      given: {a: 0.01719818272, b: 236636.6445, sd: 0.3041371123}
reference_points: {replicates: 100, adopted: {target_t: 326939.0789, limit_t: 147335.9774, ban_t: 22631.12305, f_msy: [0.166049799, 0.5071945698, 0.6610921183, 0.6610921183], msy_t: 155187.1229, spr_percent: 29.55120624, exploitation_rate: 0.3052005751}}
projection: {replicates: 100, goal_year: 2023, until: 2024}

# Compares with the archives. `adopted` is the assessment that set the rule in force.
changes:
  adopted: 2019
