# A fictitious heat and power station. simulate tells the simulators what is usual; accounting
# ignores it. The carbon of unit 1's coal was not tested three months ago, and last month's is awaited.
format: 1
site: qinghe-power
standard: ets-power
timezone: Asia/Shanghai
version: V1.0
effective_from: 2024-01-01
entity:
  name: 清河热电有限公司
  nature: 有限责任公司
  industry: 发电行业
  subsector: 4412（热电联产）
  region: 华北（虚构的演示企业）
  address: 示例省示例市清河工业园热电路1号
  registered_address: 示例省示例市清河工业园热电路1号
  postcode: 无（演示）
  coordinates: 无（演示）
  altitude: 45米
  credit_code: 无（演示）
  discharge_permit: 无（演示）
  registered_capital: "36000"
  legal_representative: 无（演示）
  contact: 生产技术部
  phone: 无（演示）
  authority: 示例省生态环境厅
  founded: 2006年4月18日
  history: 1#机组2008年投产，2#机组2014年投产，2021年起2#机组掺烧市政污泥。
  organisation: 生产技术部汇总数据并编制报告；运行部、燃料部、供热部、经营部和化验室负责各自的监测点。
  boundary: 两台机组的燃烧、汽水、电气、控制系统和除尘、脱硫、脱硝装置。应急柴油发电机、车辆和食堂不在其内。
  process: 产品为电力和热力。1#机组抽汽直接供园区工业用户，2#机组经热网首站间接供热。发电量在发电机出口计量，上网电量在升压站计量。
  operating_changes: 无。
  consultant: 无
  consultant_code: 无
  laboratory: 示例煤质检测中心
  laboratory_code: 无（演示）
  unit_splitting: 两台机组的燃煤量、发电量和供热量均单独计量，分别填报。
  sampling_scheme: 按GB/T 19494.1，在各机组的入炉煤皮带上机械采样，每班一次，合成日样并登记。
  sample_preparation: 按GB/T 474制样。日样按当日入炉煤量的比例混合为月缩分样。日样保存2个月，月缩分样保存12个月。
  quality_assurance:
    - 生产技术部设专人负责核算、存证和报告。计量器具按本方案所列的频次校验。
    - 月缩分样于次月5日前送检，化验室跟踪至取得报告。
  internal_audit: 每月存证前，由经营部将燃煤量、发电量和供热量与结算凭证交叉核对。
  record_keeping: 原始记录、检测报告和台账由生产技术部登记归档，至少保存五年。
  notes: 本报告主体及其全部数据均为虚构，仅供演示。
budget: 1260000 tCO2
products: [generated]
analysis: {carbon_price: 80 元/tCO2}

devices:
  generator-1: {name: 1#发电机电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 1,
                every: 2 s, profile: eastron-sdm630}
  generator-2: {name: 2#发电机电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 2,
                every: 2 s, profile: eastron-sdm630}
  dcs: {name: 1#机组DCS, protocol: opcua, url: "opc.tcp://127.0.0.1:4840", every: 2 s}
  gateway: {name: 热网仪表网关, protocol: mqtt, url: "mqtt://127.0.0.1:1883", every: 5 s}

points:
  coal-1:
    {name: 1#机组入炉煤量, kind: counter, unit: t, device: dcs, read: {node: "ns=2;s=Unit1.CoalTotal"},
     place: 1#炉给煤机, instrument: 耐压式计量给煤机, accuracy: 0.5 %, calibration: 每月一次,
     owner: 运行部, simulate: {typical: 48 t/h, rise: 7 %, pattern: steady}}
  generated-1:
    {name: 1#机组发电量, kind: counter, unit: kWh, multiplier: 200000,
     device: generator-1, read: export_energy,
     place: 1#发电机出口, instrument: 多功能电能表, accuracy: 0.2 %, calibration: 每年一次,
     owner: 运行部, simulate: {typical: 100 MW, rise: 4 %, pattern: steady}}
  steam-1:
    {name: 1#机组工业供汽量, kind: rate, unit: t/h, device: gateway,
     read: {topic: plant/heat/steam, value: values.flow, time: timestamp},
     place: 供热联箱出口, instrument: 孔板流量计, accuracy: 1 %, calibration: 每年一次,
     owner: 供热部, simulate: {typical: 55 t/h, rise: 20 %, pattern: steady}}
  returned-1:
    {name: 1#机组凝结水回水量, kind: amount, unit: t, every: 1 month, method: 每月抄表,
     place: 回水母管, instrument: 电磁流量计, accuracy: 0.5 %, calibration: 每年一次,
     owner: 供热部, simulate: {typical: 22 t/h, rise: 20 %, pattern: steady}}
  hours-1:
    {name: 1#机组运行小时数, kind: amount, unit: h, every: 1 month, method: 运行日志,
     place: 集控室, instrument: DCS, accuracy: 不适用, calibration: 不适用,
     owner: 运行部, simulate: {typical: 22.3 h/day, pattern: steady}}
  sent-out-1:
    {name: 1#机组上网电量, kind: amount, unit: MWh, every: 1 month, method: 电网结算单,
     place: 升压站关口, instrument: 关口电能表, accuracy: 0.2 %, calibration: 每年一次,
     owner: 经营部, simulate: {typical: 92 MW, rise: 4 %, pattern: steady}}
  bought-1:
    {name: 1#机组购入电量, kind: amount, unit: MWh, every: 1 month, method: 电网结算单,
     place: 启备变, instrument: 关口电能表, accuracy: 0.2 %, calibration: 每年一次,
     owner: 经营部, simulate: {typical: 90 kW, pattern: steady}}
  coal-bought-1:
    {name: 1#机组煤炭购入量, kind: amount, unit: t, every: 1 month, method: 逐车称重，按月汇总,
     place: 入厂地磅房, instrument: 汽车衡, accuracy: 0.1 %, calibration: 每年一次,
     owner: 燃料部, simulate: {typical: 48.3 t/h}}
  coal-bought-2:
    {name: 2#机组煤炭购入量, kind: amount, unit: t, every: 1 month, method: 逐车称重，按月汇总,
     place: 入厂地磅房, instrument: 汽车衡, accuracy: 0.1 %, calibration: 每年一次,
     owner: 燃料部, simulate: {typical: 29.2 t/h}}
  oil:
    {name: 点火柴油量, kind: amount, unit: t, every: 1 month, method: 油罐盘存,
     place: 油库, instrument: 液位计, accuracy: 0.5 %, calibration: 每年一次,
     owner: 燃料部, simulate: {typical: 0.015 t/h}}
  ncv-1:
    {name: 1#机组入炉煤低位发热量, kind: sample, unit: GJ/t, every: 1 day, place: 入炉煤采样机,
     method: GB/T 213, calibration: 每年一次, owner: 化验室, simulate: {typical: 21.1 GJ/t},
     instrument: {name: 量热仪, sampling: GB/T 19494.1, laboratory: 厂化验室, tested_by: own}}
  moisture-1:
    {name: 1#机组入炉煤全水分, kind: sample, unit: "%", every: 1 day, place: 入炉煤采样机,
     method: GB/T 211, calibration: 每年一次, owner: 化验室, simulate: {typical: 11.5 %},
     instrument: {name: 鼓风干燥箱, sampling: GB/T 19494.1, laboratory: 厂化验室, tested_by: own}}
  carbon-1:
    {name: 1#机组空干基元素碳, kind: sample, unit: "%", every: 1 month, place: 入炉煤月缩分样,
     method: GB/T 30733, owner: 化验室, simulate: {typical: 61.3 %, missed: [1, 3]},
     instrument: {sampling: GB/T 474, laboratory: 示例煤质检测中心, tested_by: outside}}
  air-dried-1:
    {name: 1#机组空干基水分, kind: sample, unit: "%", every: 1 month, place: 入炉煤月缩分样,
     method: GB/T 212, owner: 化验室, simulate: {typical: 2.6 %, missed: [1, 3]},
     instrument: {sampling: GB/T 474, laboratory: 示例煤质检测中心, tested_by: outside}}
  coal-2:
    {name: 2#机组入炉煤量, kind: amount, unit: t, every: 1 day, method: 连续称重，按日记录,
     place: 2#输煤皮带, instrument: 电子皮带秤, accuracy: 0.5 %, calibration: 每月一次,
     belt_scale: monthly, owner: 运行部, simulate: {typical: 29 t/h, pattern: steady}}
  generated-2:
    {name: 2#机组发电量, kind: counter, unit: kWh, multiplier: 80000,
     device: generator-2, read: export_energy,
     place: 2#发电机出口, instrument: 多功能电能表, accuracy: 0.2 %, calibration: 每年一次,
     owner: 运行部, simulate: {typical: 38 MW, pattern: steady}}
  heat-2:
    {name: 2#机组供热量, kind: amount, unit: GJ, every: 1 month, method: 每月抄表,
     place: 热网首站, instrument: 超声波热量表, accuracy: 2 %, calibration: 每年一次,
     owner: 供热部, simulate: {typical: 120 GJ/h, pattern: steady}}
  boiler-heat-2:
    {name: 2#锅炉产热量, kind: amount, unit: GJ, every: 1 month, method: 生产月报,
     place: 集控室, instrument: DCS, accuracy: 不适用, calibration: 不适用,
     owner: 运行部, simulate: {typical: 448 GJ/h, pattern: steady}}
  hours-2:
    {name: 2#机组运行小时数, kind: amount, unit: h, every: 1 month, method: 运行日志,
     place: 集控室, instrument: DCS, accuracy: 不适用, calibration: 不适用,
     owner: 运行部, simulate: {typical: 21.8 h/day, pattern: steady}}
  sent-out-2:
    {name: 2#机组上网电量, kind: amount, unit: MWh, every: 1 month, method: 电网结算单,
     place: 升压站关口, instrument: 关口电能表, accuracy: 0.2 %, calibration: 每年一次,
     owner: 经营部, simulate: {typical: 33.5 MW, pattern: steady}}
  ncv-2:
    {name: 2#机组入炉煤低位发热量, kind: sample, unit: GJ/t, every: 1 day, place: 入炉煤采样机,
     method: GB/T 213, calibration: 每年一次, owner: 化验室, simulate: {typical: 16.4 GJ/t},
     instrument: {name: 量热仪, sampling: GB/T 19494.1, laboratory: 厂化验室, tested_by: own}}
  moisture-2:
    {name: 2#机组入炉煤全水分, kind: sample, unit: "%", every: 1 day, place: 入炉煤采样机,
     method: GB/T 211, calibration: 每年一次, owner: 化验室, simulate: {typical: 9 %},
     instrument: {name: 鼓风干燥箱, sampling: GB/T 19494.1, laboratory: 厂化验室, tested_by: own}}
  carbon-2:
    {name: 2#机组干燥基元素碳, kind: sample, unit: "%", every: 1 month, place: 入炉煤月缩分样,
     method: GB/T 30733, owner: 化验室, simulate: {typical: 47.4 %},
     instrument: {sampling: GB/T 474, laboratory: 示例煤质检测中心, tested_by: outside}}
  generated:
    {name: 全厂发电量, kind: amount, unit: MWh, every: 1 month, method: 生产月报,
     place: 集控室, instrument: 不适用, accuracy: 不适用, calibration: 不适用,
     owner: 生产技术部, simulate: {typical: 138 MW, rise: 2.9 %, pattern: steady}}

generating_units:
  1#机组:
    class: coal-up-to-300
    capacity: 135 MW
    generation: generated-1
    running_hours: hours-1
    heat_supplies:
      工业抽汽: {route: turbine, steam: steam-1, pressure: 1 MPa, temperature: 260 degC,
             return_water: returned-1, return_temperature: 70 degC}
    boiler: {efficiency: 91.5 %}
    exported: sent-out-1
    purchased: bought-1
    coal_bought: coal-bought-1
    technology: 非循环流化床，非IGCC
    coal_origin: 示例矿区一号矿
    equipment:
      - {kind: boiler, name: 1#锅炉, type: 煤粉炉, code: MF001, model: HG-440/13.7-YM, rating: 440 t/h,
         place: 主厂房}
      - {kind: turbine, name: 1#汽轮机, type: 抽凝式, code: MF002, model: C135-13.24/535/535,
         rating: 135 MW, pressure_class: 超高压, cooling: 水冷-闭式循环, place: 主厂房}
      - {kind: generator, name: 1#发电机, code: MF003, model: QF-135-2, rating: 135 MW, place: 主厂房}
      - {kind: other, name: 应急柴油发电机, code: MF007, place: 柴油机房, outside_boundary: true}
    measures:
      - {year: 2026, name: 空气预热器密封改造, applied_to: 锅炉, investment: 380, running_cost: 6,
         added_energy: 0, reduction: 0.32}
  2#机组:
    class: coal-unconventional
    capacity: 50 MW
    generation: generated-2
    running_hours: hours-2
    heat_supplies:
      热网首站: {route: indirect, heat: heat-2}
    biomass: 市政污泥
    boiler: {efficiency: 89.5 %, heat: boiler-heat-2}
    exported: sent-out-2
    coal_bought: coal-bought-2
    technology: 循环流化床机组
    coal_origin: 示例矿区选煤厂
    equipment:
      - {kind: boiler, name: 2#锅炉, type: 循环流化床锅炉, code: MF004, model: UG-240/9.8-M,
         rating: 240 t/h, place: 二期厂房}
      - {kind: turbine, name: 2#汽轮机, type: 抽凝式, code: MF005, model: C50-8.83/0.29, rating: 50 MW,
         pressure_class: 高压, cooling: 水冷-闭式循环, place: 二期厂房}
      - {kind: generator, name: 2#发电机, code: MF006, model: QF-50-2, rating: 50 MW, place: 二期厂房}

sources:
  boiler-1: {name: 1#锅炉燃煤, accounting_unit: 1#机组, method: fuel-combustion, fuel: bituminous-coal,
             consumption: coal-1, ncv: ncv-1, carbon_air_dried: carbon-1,
             moisture_air_dried: air-dried-1, moisture_as_received: moisture-1,
             oxidation: {value: 99 %, source: 演示用的假设值}, price: 820 元/t}
  ignition: {name: 1#锅炉点火用油, accounting_unit: 1#机组, method: fuel-combustion, fuel: diesel,
             consumption: oil, price: 7900 元/t}
  boiler-2: {name: 2#锅炉燃煤, accounting_unit: 2#机组, method: fuel-combustion, fuel: coal-slime,
             consumption: coal-2, ncv: ncv-2, carbon_dry: carbon-2, moisture_as_received: moisture-2,
             oxidation: {value: 99 %, source: 演示用的假设值}, price: 480 元/t}

areas:
  phase-1: {name: 一期（1#机组）, products: [generated-1], takes: {boiler-1: 100 %, ignition: 100 %},
            targets: {energy_intensity: 350 kgce/MWh}}
  phase-2: {name: 二期（2#机组）, products: [generated-2], takes: {boiler-2: 100 %}}
