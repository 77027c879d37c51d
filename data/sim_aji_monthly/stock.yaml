# The tables are written by tools/simulate_aji_monthly.py.
format: 1
name: 仮想アジ月別模擬系群
assessment_year: 2020
documents: [annual]
on_request: true  # it takes too long for `make report`
notice: 本書のデータはすべてシミュレーションで生成したものであり、実在の資源を表すものではない。

plus_group: true
units: {numbers: 百万尾, weight: g}
catch_equation: baranov

data:
  catch_at_age: caa.csv
  weight: waa.csv
  maturity: [0, 0.5, 1, 1]
  natural_mortality: 0.5
  indices: index.csv
  monthly_catch: monthly_catch.csv
  history: truth.csv  # only the comparison reads it

vpa:
  terminal_f: all
  fit: likelihood
  indices:
    age0_seine: {label: 0歳まき網, of: numbers, ages: 0, q_breaks: [2008]}
    age0_coastal: {label: 0歳沿岸漁業, of: numbers, ages: 0}
    age0_larvae: {label: 0歳稚魚調査, of: numbers, ages: 0}
    age0_acoustic: {label: 0歳音響調査, of: numbers, ages: 0}
    age0_midwater: {label: 0歳中層トロール, of: numbers, ages: 0}
    age0_setnet: {label: 0歳定置網, of: numbers, ages: 0}
    age1_coastal: {label: 1歳沿岸漁業, of: biomass, ages: 1}
    age1_bottom: {label: 1歳着底トロール, of: biomass, ages: 1}
    age1_seine: {label: 1歳まき網, of: biomass, ages: 1, q_breaks: [2008]}
    age2_seine: {label: 2歳まき網, of: biomass, ages: 2}
    age3_seine: {label: 3歳以上まき網, of: biomass, ages: 3}

current:
  years: last 3

recruitment:
  adopted: hs
  models:
    bh: {form: beverton_holt, fit: least_absolute}
    hs: {form: hockey_stick, fit: least_absolute}

reference_points: {}

projection:
  beta: 0.8

delay_difference:
  models:
    yearly_bh: {step: year, form: beverton_holt}
    yearly_hs: {step: year, form: hockey_stick}
    monthly_bh: {step: month, form: beverton_holt}
    monthly_hs: {step: month, form: hockey_stick}
  growth:
    curve: {l_inf: 38.6, k: 0.35, t0: -0.6, a: 0.0117, b: 3}
  indices:
    age0_seine: {label: 0歳まき網, ages: 0, months: 9-1, q_breaks: [2008]}
    age0_coastal: {label: 0歳沿岸漁業, ages: 0, months: 8-1}
    age0_larvae: {label: 0歳稚魚調査, ages: 0, months: 5-6}
    age0_acoustic: {label: 0歳音響調査, ages: 0, months: 8-9}
    age0_midwater: {label: 0歳中層トロール, ages: 0, months: 5-6}
    age0_setnet: {label: 0歳定置網, ages: 0, months: 9-12}
    age1_coastal: {label: 1歳沿岸漁業, ages: 1, months: 3-5}
    age1_bottom: {label: 1歳着底トロール, ages: 1, months: 5-6}
    age1_seine: {label: 1歳まき網, ages: 1, months: 9-12, q_breaks: [2008]}
    age2_seine: {label: 2歳まき網, ages: 2, months: 9-12}
    age3_seine: {label: 3歳以上まき網, ages: 3, months: 9-12}

comparison:
  peels: 5
  sensitivity: [yearly_bh, yearly_hs]
  truth: {msy_t: 183943, b_ratio: 0.9537, f_ratio: 1.1356}
