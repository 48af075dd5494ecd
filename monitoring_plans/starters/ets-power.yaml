format: 1
site: my-power-plant
standard: ets-power         # 企业温室气体排放核算与报告指南 发电设施
timezone: Asia/Shanghai
version: V1.0
# effective_from: 2026-01-01   # the day from which this version holds
# analysis: {carbon_price: 80 元/tCO2}   # to see in money what a missed test costs

points:
  # An amount is a ledger entry. column is its header in your files.
  # If a belt scale weighs the coal, add belt_scale: monthly to be reminded of its checks.
  coal-burned: {kind: amount, unit: t, every: 1 day, column: 入炉煤量}
  oil-burned: {kind: amount, unit: t, every: 1 month, column: 点火柴油量}
  coal-bought: {kind: amount, unit: t, every: 1 month, column: 煤炭购入量}
  generated: {kind: amount, unit: MWh, every: 1 month, column: 发电量}
  sent-out: {kind: amount, unit: MWh, every: 1 month, column: 上网电量}
  heat-sold: {kind: amount, unit: GJ, every: 1 month, column: 供热量}
  hours-run: {kind: amount, unit: h, every: 1 month, column: 运行小时数}
  # A sample is a lab result. every says how the coal is tested: 1 day, irregular for each batch
  # (with its tonnes under 批次重量), or 1 month for a composite.
  coal-ncv: {kind: sample, unit: GJ/t, every: 1 day, column: 收到基低位发热量}
  coal-moisture: {kind: sample, unit: "%", every: 1 day, column: 全水分}
  # Date a composite in the month whose coal it is, and not on the day of its test.
  coal-carbon: {kind: sample, unit: "%", every: 1 month, column: 空气干燥基元素碳}
  sample-moisture: {kind: sample, unit: "%", every: 1 month, column: 空气干燥基水分}

generating_units:
  1#机组:
    # or coal-over-300, coal-unconventional (fluidised beds too), gas or special
    class: coal-up-to-300
    capacity: 135 MW        # put in your own
    generation: generated
    running_hours: hours-run
    heat: heat-sold         # net of return water; delete it for a unit that supplies none
    exported: sent-out
    coal_bought: coal-bought
    # boiler: {efficiency: 91 %}   # with it, the heat ratio of table C.6 can be worked out
    # coal_origin: 产地和煤矿名称
    # equipment:
    #   - {kind: boiler, name: 1#锅炉, type: 煤粉炉, code: MF001, model: 型号, rating: 440 t/h, place: 主厂房}
    #   - {kind: turbine, name: 1#汽轮机, type: 抽凝式, code: MF002, model: 型号, rating: 135 MW,
    #      pressure_class: 超高压, cooling: 水冷-闭式循环, place: 主厂房}
    #   - {kind: generator, name: 1#发电机, code: MF003, model: 型号, rating: 135 MW, place: 主厂房}

sources:
  coal:
    name: 入炉煤
    accounting_unit: 1#机组
    method: fuel-combustion
    fuel: bituminous-coal   # or 烟煤, 无烟煤, 褐煤, 煤矸石 and so on
    consumption: coal-burned
    ncv: coal-ncv           # a day without it takes 26.7 GJ/t
    carbon_air_dried: coal-carbon   # a month without it takes the heating value x 0.03085 tC/GJ
    moisture_air_dried: sample-moisture
    moisture_as_received: coal-moisture
    oxidation: 99 %         # put in the national factor database's, as {value: …, source: …}
  ignition-oil:
    {name: 点火用油, accounting_unit: 1#机组, method: fuel-combustion, fuel: diesel,
     consumption: oil-burned}
