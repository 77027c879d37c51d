format: 1
name: 仮想サバ模擬系群
assessment_year: 2012
documents: [annual]
on_request: true
notice: "本書のデータはすべてシミュレーションで生成したものであり、実在の資源を表すものではない。\
  操業の有無、出漁統数および漁獲量の係数と自己相関には、マサバ太平洋系群のまき網漁業についての公表値を用いた。\
  月の効果、潜在変数の標準偏差、ガンマ分布の形状母数、休漁の係数、各年の基準漁獲量と許可統数、他魚種の資源量、\
  ならびに資源の生物特性、加入量、過去の漁獲圧および調査の誤差は、仮定した値である。"

fishing_year_starts: 7
plus_group: true
units: {numbers: 百万尾, weight: g}
catch_equation: pope

data:
  catch_at_age: caa.csv
  weight: [120, 290, 420, 540, 650, 780, 950]
  maturity: [0, 0, 0.5, 1, 1, 1, 1]
  natural_mortality: 0.4
  indices: index.csv
  daily_catch: daily.csv

vpa:
  terminal_f: selectivity_update
  indices:
    age0_survey: {label: 0歳魚調査, of: numbers, ages: 0}
    age1_survey: {label: 1歳魚調査, of: numbers, ages: 1}
    egg_survey: {label: 産卵量調査, of: ssb}

recruitment:
  adopted: hs
  models:
    hs: {form: hockey_stick, fit: least_squares}

reference_points: {}

projection:
  beta: 0.8

effort:
  years: 2004-2008
  licensed_fleets: {2004-2005: 40, 2006: 38, 2007-2008: 36}
  other_biomass_t: {2004: 450000, 2005: 700000, 2006: 600000, 2007: 350000, 2008: 500000}
  alternatives:
    low_trigger: {trigger_t: 1500}
    two_days: {closed_days: 2}
