# A fictitious paper mill. simulate tells the simulators what is usual; accounting ignores it.
format: 1
site: riverside-paper
standard: other-industry
timezone: Asia/Shanghai
version: V1.0
effective_from: 2024-01-01
entity:
  name: 江畔纸业有限公司
  nature: 有限责任公司
  industry: 纸和纸板制造
  region: 华东（虚构的演示企业）
  address: 示例市滨江工业区1号
  registered_address: 示例市滨江工业区1号
  credit_code: 无（演示）
  legal_representative: 无（演示）
  legal_representative_phone: 无（演示）
  contact: 能源管理科
  phone: 无（演示）
  founded: 2008年
  history: 2008年建成投产，2016年增建废水厌氧处理和沼气回收设施，2022年屋顶光伏并网。
  organisation:
    - 公司只有一个厂区，没有分支机构。
    - 能源管理科汇总数据并编制报告；动力车间、污水处理站、仓储部和化验室负责各自的监测点。
  boundary: 厂区内的制浆、造纸、锅炉房、污水处理站、仓库和办公楼。
  process: 废纸经碎浆、抄造、烘干制成箱板纸。废水经厌氧处理，沼气供烘干使用，余量送火炬。
  planned_changes: 预计没有新增或退出的设施，核算边界不变。
  approval: 演示用，未报批或备案。
  uncertainty:
    - 燃煤量和含碳量对总量影响最大：皮带秤每年校准，入炉煤每月化验。
    - COD每周化验一次，低于指南的要求，拟加装在线分析仪。
  quality_assurance:
    - 计量器具按本计划所列的频次校准，证书由能源管理科存档。
    - 能源管理科每月将台账和表计数据与结算凭证核对；更正须写明原因，并保留原值。
    - 年度数据经内部审核后关账，报告与证据包一并存档。
  notes: 本报告主体及其全部数据均为虚构，仅供演示。
budget: 95000 tCO2
products: [paper, output-value]
analysis: {gwp: AR5, electricity_equivalent: 0.3 kgce/kWh}

devices:
  incomer: {name: 10kV进线电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 1,
            every: 2 s, profile: eastron-sdm630}
  solar-meter: {name: 光伏并网电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 2,
                every: 5 s, profile: eastron-sdm630}
  machine-meter: {name: 造纸车间电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 3,
                  every: 5 s, profile: eastron-sdm630}
  flare-plc: {name: 污水站PLC, protocol: opcua, url: "opc.tcp://127.0.0.1:4840", every: 2 s}
  gateway: {name: 仪表网关, protocol: mqtt, url: "mqtt://127.0.0.1:1883", every: 5 s}

points:
  grid:
    {name: 购入电量, kind: counter, unit: kWh, multiplier: 4000, device: incomer,
     read: import_energy, place: 10kV配电室, instrument: 多功能电能表, model: SDM630,
     accuracy: 0.5 %, calibration: 每年一次, owner: 动力车间, simulate: {typical: 6 MW, rise: 5 %},
     checked_against: {point: power-billed, tolerance: 2 %}}
  export:
    {name: 光伏上网电量, kind: counter, unit: kWh, multiplier: 400, device: solar-meter,
     read: export_energy, place: 光伏并网柜, instrument: 多功能电能表, model: SDM630,
     accuracy: 0.5 %, calibration: 每年一次, owner: 动力车间, simulate: {typical: 180 kW}}
  wastewater:
    {name: 厌氧进水流量, kind: rate, unit: m3/h, device: flare-plc,
     read: {node: "ns=2;s=Reactor.Inflow"}, place: 厌氧反应器进水管, instrument: 电磁流量计,
     accuracy: 0.5 %, calibration: 每两年一次, owner: 污水处理站, simulate: {typical: 300 m3/h}}
  flare-flow:
    {name: 火炬沼气流量, kind: rate, unit: Nm3/h, device: flare-plc,
     read: {node: "ns=2;s=Flare.Flow"}, range: [0, 1000], place: 火炬入口,
     instrument: 热式质量流量计, accuracy: 1.5 %, calibration: 每年一次, owner: 污水处理站,
     simulate: {typical: 170 Nm3/h}}
  flare-lit:
    {name: 火炬火焰信号, kind: gauge, unit: "1", device: flare-plc,
     read: {node: "ns=2;s=Flare.Lit"}, place: 火炬头, instrument: 紫外火焰检测器, accuracy: 不适用,
     calibration: 每月试验一次, owner: 污水处理站}
  flare-methane:
    {name: 沼气甲烷浓度, kind: gauge, unit: "%", device: gateway,
     read: {topic: plant/flare/analyzer, value: values.ch4, time: timestamp}, place: 沼气总管,
     instrument: 红外气体分析仪, accuracy: 2 %, calibration: 每半年一次, owner: 污水处理站,
     simulate: {typical: 62 %}}
  biogas-used:
    {name: 沼气自用量, kind: amount, unit: 万Nm3, every: 1 month, place: 烘干热风炉入口,
     method: 每月抄表, instrument: 热式质量流量计, accuracy: 1.5 %, calibration: 每年一次,
     owner: 污水处理站, simulate: {typical: 110 Nm3/h}}
  coal-burned:
    {name: 锅炉燃煤量, kind: amount, unit: t, every: 1 month, column: 原煤消耗量, place: 输煤皮带,
     method: 连续称重，按月汇总, instrument: 电子皮带秤, accuracy: 0.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 3.2 t/h, rise: 11 %}}
  coal-carbon:
    {name: 燃煤含碳量, kind: sample, unit: tC/t, every: 1 month, place: 入炉煤, method: GB/T 476,
     instrument: {sampling: GB/T 475, laboratory: 厂化验室, tested_by: own}, owner: 化验室,
     simulate: {typical: 0.58 tC/t}}
  limestone:
    {name: 脱硫石灰石用量, kind: amount, unit: t, every: 1 month, place: 厂区地磅房,
     method: 逐车称重，按月汇总, instrument: 汽车衡, accuracy: 0.1 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 0.09 t/h}}
  diesel:
    {name: 叉车柴油领用量, kind: amount, unit: t, every: irregular, place: 厂内加油点,
     method: 领料单, instrument: 加油机, accuracy: 0.3 %, calibration: 每半年一次, owner: 仓储部,
     simulate: {typical: 0.012 t/h}}
  cod-in:
    {name: 厌氧进水COD, kind: sample, unit: mg/L, every: 1 week, place: 厌氧反应器进水口,
     method: HJ 828, instrument: {sampling: 24小时混合样, laboratory: 厂化验室, tested_by: own},
     owner: 化验室, simulate: {typical: 3500 mg/L}}
  cod-out:
    {name: 厌氧出水COD, kind: sample, unit: mg/L, every: 1 week, place: 厌氧反应器出水口,
     method: HJ 828, instrument: {sampling: 24小时混合样, laboratory: 厂化验室, tested_by: own},
     owner: 化验室, simulate: {typical: 700 mg/L}}
  paper:
    {name: 箱板纸产量, kind: amount, unit: t, every: 1 month, place: 成品库, method: 入库单,
     instrument: 电子地秤, accuracy: 0.1 %, calibration: 每年一次, owner: 生产部,
     simulate: {typical: 14 t/h, rise: 3 %}}
  output-value:
    {name: 工业总产值, kind: amount, unit: 万元, every: 1 month, place: 财务部,
     method: 统计月报, instrument: 不适用, accuracy: 不适用, calibration: 不适用,
     owner: 财务部, simulate: {typical: 5 万元/h, rise: 3 %}}
  pulp:
    {name: 废纸浆产量, kind: amount, unit: t, every: 1 month, place: 成浆池,
     method: 生产月报, instrument: 浓度计和流量计, accuracy: 1.5 %, calibration: 每年一次,
     owner: 生产部, simulate: {typical: 13 t/h, rise: 3 %}}
  machine-power:
    {name: 造纸车间用电量, kind: counter, unit: kWh, multiplier: 2000, device: machine-meter,
     read: import_energy, place: 造纸车间配电室, instrument: 多功能电能表, model: SDM630,
     accuracy: 0.5 %, calibration: 每年一次, owner: 动力车间,
     simulate: {typical: 3.2 MW, rise: 7 %}}
  drying-power:
    {name: 烘干部用电量, kind: amount, unit: MWh, every: 1 month, place: 造纸车间配电室,
     method: 每月抄表, instrument: 多功能电能表, accuracy: 0.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 900 kW, rise: 16 %}}
  pulping-power:
    {name: 制浆车间用电量, kind: amount, unit: MWh, every: 1 month, place: 制浆车间配电室,
     method: 每月抄表, instrument: 多功能电能表, accuracy: 0.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 1.8 MW, rise: 3 %}}
  treatment-power:
    {name: 污水处理站用电量, kind: amount, unit: MWh, every: 1 month, place: 污水处理站配电室,
     method: 每月抄表, instrument: 多功能电能表, accuracy: 0.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 450 kW, pattern: steady}}
  steam-made:
    {name: 锅炉产汽量, kind: amount, unit: t, every: 1 month, place: 锅炉房分汽缸,
     method: 每月抄表, instrument: 涡街流量计, accuracy: 1.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 22 t/h, rise: 11 %}}
  drying-steam:
    {name: 烘干部用汽量, kind: amount, unit: t, every: 1 month, place: 烘干部进汽管,
     method: 每月抄表, instrument: 涡街流量计, accuracy: 1.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 16.5 t/h, rise: 14 %}}
  pulping-steam:
    {name: 制浆车间用汽量, kind: amount, unit: t, every: 1 month, place: 制浆车间进汽管,
     method: 每月抄表, instrument: 涡街流量计, accuracy: 1.5 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 3.5 t/h, rise: 3 %}}
  green-power:
    {name: 绿色电力购入量, kind: amount, unit: MWh, every: 1 month, place: 财务部,
     method: 绿电交易结算单, instrument: 不适用, accuracy: 不适用, calibration: 不适用,
     owner: 财务部, simulate: {typical: 900 kW, pattern: steady}}
  power-billed:
    {name: 结算电量, kind: amount, unit: MWh, every: 1 month, place: 财务部,
     method: 电费结算单, instrument: 供电企业的结算电能表, accuracy: 0.5 %,
     calibration: 由供电企业定期检定, owner: 财务部, simulate: {typical: 6.03 MW, rise: 5 %}}
  power-bill:
    {name: 电费, kind: amount, unit: 万元, every: 1 month, place: 财务部,
     method: 电费结算单, instrument: 不适用, accuracy: 不适用, calibration: 不适用,
     owner: 财务部, simulate: {typical: 4650 元/h, rise: 5 %}}
  coal-price:
    {name: 燃煤到厂价, kind: sample, unit: 元/t, every: 1 month, place: 供应部, method: 结算发票,
     instrument: {sampling: 不适用, laboratory: 不适用}, owner: 供应部,
     simulate: {typical: 880 元/t}}
  refills:
    {name: 制冷剂补充量, kind: amount, unit: kg, every: 1 month, place: 空调机房,
     method: 维修记录, instrument: 电子台秤, accuracy: 0.1 %, calibration: 每年一次,
     owner: 动力车间, simulate: {typical: 0.004 kg/h, pattern: steady}}

tariffs:
  industrial:
    name: 工商业分时电价
    bands: {尖峰: 1.32 元/kWh, 高峰: 1.10 元/kWh, 平段: 0.65 元/kWh, 低谷: 0.30 元/kWh}
    schedule:
      - {months: [1, 7, 8, 12], otherwise: 平段,
         hours: {尖峰: ["18:00-20:00"], 高峰: ["08:00-11:00", "17:00-18:00", "20:00-22:00"],
                 低谷: ["00:00-08:00"]}}
      - {hours: {高峰: ["08:00-11:00", "17:00-22:00"], 低谷: ["00:00-08:00"]}, otherwise: 平段}

sources:
  boiler: {name: 燃煤锅炉, method: fuel-combustion, fuel: bituminous-coal,
           consumption: coal-burned, carbon_content: coal-carbon,
           price: coal-price}
  forklifts: {name: 厂内叉车, method: fuel-combustion, fuel: diesel, consumption: diesel,
              price: 8200 元/t}
  desulfurization: {name: 烟气脱硫, method: carbonate-use, carbonate: CaCO3, consumption: limestone,
                    purity: {value: 92 %, source: 供应商质量证明书}}
  reactor: {name: 废水厌氧处理, method: wastewater-methane, volume: wastewater, cod_in: cod-in,
            cod_out: cod-out, system: anaerobic-reactor}
  flare: {name: 沼气火炬, method: methane-flared, volume: flare-flow, methane: flare-methane,
          efficiency: {value: 98 %, source: 火炬性能测试报告}, running: flare-lit}
  dryer: {name: 沼气自用, method: methane-used, volume: biogas-used, methane: flare-methane}
  chillers: {name: 空调制冷剂, method: activity-factor, activity: refills, gas: R-410A,
             factor: {value: 1 t/t, source: 补充量即泄漏量}, reference: 按维修时的补充量计}
  power: {name: 购入电力, method: electricity-purchased, energy: grid,
          factor: {grid: east-china, year: 2023},
          price: {tariff: industrial}, cost: power-bill, green: green-power,
          residual_factor: {grid: china-residual, year: 2023}}
  power-sold: {name: 光伏上网, method: electricity-exported, energy: export,
               factor: {grid: east-china, year: 2023},
               price: 0.39 元/kWh}

areas:
  pulping: {name: 制浆车间, products: [pulp], targets: {energy_intensity: 48 kgce/t},
            takes: {power: pulping-power, boiler: {part: pulping-steam, of: steam-made},
                    forklifts: 60 %}}
  papermaking: {name: 造纸车间, products: [paper], takes: {power: machine-power, forklifts: 30 %},
                targets: {energy_intensity: 156 kgce/t, unit_cost: 360 元/t}}
  drying: {name: 烘干部, within: papermaking, products: [paper],
           takes: {power: drying-power, boiler: {part: drying-steam, of: steam-made}}}
  treatment: {name: 污水处理站, targets: {monthly_cost: 30 万元},
              takes: {power: treatment-power, reactor: 100 %, flare: 100 %, dryer: 100 %}}
