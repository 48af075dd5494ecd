format: 1
site: my-mine
standard: coal-production   # 温室气体排放核算与报告要求 煤炭生产企业（征求意见稿）
timezone: Asia/Shanghai
version: V1.0
# effective_from: 2026-01-01   # the day from which this version holds

points:
  # An amount is a ledger entry or a bill. column is its header in your files.
  raw-coal: {kind: amount, unit: t, every: 1 month, column: 原煤产量}
  coal-burned: {kind: amount, unit: t, every: 1 month, column: 锅炉用煤量}
  diesel-burned: {kind: amount, unit: t, every: 1 month, column: 柴油消耗量}
  gas-flared: {kind: amount, unit: 万Nm3, every: 1 month, column: 瓦斯火炬燃烧量}
  gas-used:
    kind: amount
    unit: 万m3
    every: 1 month
    column: 瓦斯利用量
    conditions: {temperature: 20 degC, pressure: 101.325 kPa}   # those at which it is stated
  power-bought: {kind: amount, unit: MWh, every: 1 month, column: 购入电量}
  # A sample is a lab result. The latest gas appraisal (瓦斯等级鉴定) stands for the year.
  methane-yield: {kind: sample, unit: m3/t, every: 1 year, column: 相对瓦斯涌出量}
  co2-yield: {kind: sample, unit: m3/t, every: 1 year, column: 相对二氧化碳涌出量}
  drained-methane:
    kind: sample
    unit: "%"
    every: 1 month
    column: 抽采瓦斯甲烷浓度
    weighting: since-previous   # one weighting, so that the methane deducted is the methane burned

sources:
  # For several mines, repeat their points and sources, and give each source an accounting_unit.
  mine-methane:
    name: 井工开采甲烷
    method: underground-methane
    output: raw-coal
    gas_yield: methane-yield
    # To see what the sensors measure beside this figure, add their points, and then:
    # ventilation: [{name: 回风井, volume: shaft-air, methane: shaft-methane}]
    # drainage: [{name: 抽采泵站, volume: gas-drained, methane: drained-methane}]
  mine-co2:
    name: 井工开采二氧化碳
    method: underground-co2
    output: raw-coal
    gas_yield: co2-yield
  post-mining:
    name: 矿后活动
    method: post-mining-methane
    output: raw-coal
    gas_class: high-gas     # or outburst, or low-gas
  flare:
    name: 瓦斯火炬
    method: mine-gas-flare
    volume: gas-flared
    composition: {CH4: drained-methane}   # add CO, C2H6 and the rest if you measure them
  gas-engines:
    name: 瓦斯发电利用
    method: mine-gas-used
    volume: gas-used
    methane: drained-methane
    use: own                # or sold, and then remove engine-exhaust
  engine-exhaust:           # the CO2 from burning that gas
    name: 瓦斯发电燃烧
    method: fuel-combustion
    fuel: 煤矿瓦斯
    state: gas
    consumption: gas-used
    composition: {CH4: drained-methane}
  boiler:
    name: 燃煤锅炉
    method: fuel-combustion
    fuel: bituminous-coal   # or 烟煤: any row of table B.1
    consumption: coal-burned   # add ncv or carbon_content if you measure them
  vehicles: {name: 矿区车辆, method: fuel-combustion, fuel: diesel, consumption: diesel-burned}
  power:
    name: 购入电力
    method: electricity-purchased
    energy: power-bought
    factor: {grid: north-china, year: 2023}   # choose your own grid and year
  # An open pit takes surface-methane. There are also heat-purchased, electricity-exported
  # and heat-exported.
