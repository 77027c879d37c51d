format: 1
name: 仮想イワシ模擬系群
assessment_year: 2025
documents: [annual, meeting, digest, slides]
on_request: true
notice: 本書のデータはすべてシミュレーションで生成したものであり、実在の資源を表すものではない。

plus_group: true
units: {numbers: 百万尾, weight: g}
catch_equation: baranov

data:
  catch_at_age: caa.csv
  weight: [25, 55, 80, 100, 120]
  maturity: [0, 0.3, 1, 1, 1]
  natural_mortality: 0.4
  indices: index.csv

advice: sam  # the VPA is there to be compared with it

sam:
  recruitment: beverton_holt
  f_correlation: by_distance
  indices:
    age0_survey: {label: 0歳魚調査, of: numbers, ages: 0}
    age1_survey: {label: 1歳魚調査, of: numbers, ages: 1}
    egg_survey: {label: 産卵量調査, of: ssb}

vpa:
  terminal_f: selectivity_update
  fit: likelihood
  indices:
    age0_survey: {label: 0歳魚調査, of: numbers, ages: 0}
    age1_survey: {label: 1歳魚調査, of: numbers, ages: 1}
    egg_survey: {label: 産卵量調査, of: ssb}

recruitment:
  adopted: bh
  models:
    bh: {form: beverton_holt}

reference_points: {}

projection:
  beta: 0.8
  estimation_error: true

comparison: {}
