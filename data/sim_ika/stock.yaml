format: 1
name: 仮想イカ模擬系群
assessment_year: 2025
documents: [annual, cpue]
on_request: true
notice: 本書のデータは、操業記録を含めてすべてシミュレーションで生成したものであり、実在の資源や漁船を表すものではない。

fishing_year_starts: 9

data:
  history: history.csv

cpue:
  trawl:
    label: 底びき網CPUE
    source: 底びき網の日別操業記録
    unit: 1網あたりの漁獲量（kg/網）
    logbook: logbook.csv
    columns: {date: 操業日, area: 海区, vessel: 船名, depth: 水深}
    catch: 漁獲量
    effort: 網数
    family: delta_lognormal
    terms: [year, month, area, vessel, depth, "year:area"]
    random: ["year:month"]
    covariates: [depth]
    select: aic
    binomial: {terms: [year, month, area, depth]}
    area_sizes: areas.csv

catch_rule:
  rule: type2
  index: trawl
