# A fictitious paper mill. simulate tells the simulators what is usual; accounting ignores it.
format: 1
site: riverside-paper
standard: other-industry
timezone: Asia/Shanghai
version: V1.0
entity:
  name: 江畔纸业有限公司
  nature: 有限责任公司
  industry: 纸和纸板制造
  region: 华东（虚构的演示企业）
  address: 示例市滨江工业区1号
  boundary: 厂区内的制浆、造纸、锅炉房、污水处理站、仓库和办公楼。
  process: 废纸经碎浆、抄造、烘干制成箱板纸。废水经厌氧处理，沼气供烘干使用，余量送火炬。
budget: 95000 tCO2
products: [paper]

devices:
  incomer: {name: 10kV进线电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 1,
            every: 2 s, profile: eastron-sdm630}
  solar-meter: {name: 光伏并网电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 2,
                every: 5 s, profile: eastron-sdm630}
  flare-plc: {name: 污水站PLC, protocol: opcua, url: "opc.tcp://127.0.0.1:4840", every: 2 s}
  gateway: {name: 仪表网关, protocol: mqtt, url: "mqtt://127.0.0.1:1883", every: 5 s}

points:
  grid:
    {name: 购入电量, kind: counter, unit: kWh, multiplier: 4000, device: incomer,
     read: import_energy, place: 10kV配电室, model: SDM630, accuracy: 0.5 %,
     calibration: 每年一次, owner: 动力车间, simulate: {typical: 6 MW}}
  export:
    {name: 光伏上网电量, kind: counter, unit: kWh, multiplier: 400, device: solar-meter,
     read: export_energy, place: 光伏并网柜, model: SDM630, accuracy: 0.5 %,
     calibration: 每年一次, owner: 动力车间, simulate: {typical: 180 kW}}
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
     read: {node: "ns=2;s=Flare.Lit"}, place: 火炬头, instrument: 紫外火焰检测器, owner: 污水处理站}
  flare-methane:
    {name: 沼气甲烷浓度, kind: gauge, unit: "%", device: gateway,
     read: {topic: plant/flare/analyzer, value: values.ch4, time: timestamp}, place: 沼气总管,
     instrument: 红外气体分析仪, accuracy: 2 %, calibration: 每半年一次, owner: 污水处理站,
     simulate: {typical: 62 %}}
  biogas-used:
    {name: 沼气自用量, kind: amount, unit: 万Nm3, every: 1 month, method: 台账, owner: 污水处理站,
     simulate: {typical: 110 Nm3/h}}
  coal-burned:
    {name: 锅炉燃煤量, kind: amount, unit: t, every: 1 month, column: 原煤消耗量, place: 输煤皮带,
     instrument: 电子皮带秤, accuracy: 0.5 %, calibration: 每年一次, owner: 动力车间,
     simulate: {typical: 3.2 t/h}}
  coal-carbon:
    {name: 燃煤含碳量, kind: sample, unit: tC/t, every: 1 month, place: 入炉煤, method: GB/T 476,
     owner: 化验室, simulate: {typical: 0.58 tC/t}}
  limestone:
    {name: 脱硫石灰石用量, kind: amount, unit: t, every: 1 month, method: 台账, owner: 动力车间,
     simulate: {typical: 0.09 t/h}}
  diesel:
    {name: 叉车柴油领用量, kind: amount, unit: t, every: irregular, method: 领料单, owner: 仓储部,
     simulate: {typical: 0.012 t/h}}
  cod-in:
    {name: 厌氧进水COD, kind: sample, unit: mg/L, every: 1 week, method: 24小时混合样,
     owner: 化验室, simulate: {typical: 3500 mg/L}}
  cod-out:
    {name: 厌氧出水COD, kind: sample, unit: mg/L, every: 1 week, method: 24小时混合样,
     owner: 化验室, simulate: {typical: 700 mg/L}}
  paper:
    {name: 箱板纸产量, kind: amount, unit: t, every: 1 month, method: 入库单, owner: 生产部,
     simulate: {typical: 14 t/h}}

sources:
  boiler: {name: 燃煤锅炉, method: fuel-combustion, fuel: bituminous-coal,
           consumption: coal-burned, carbon_content: coal-carbon}
  forklifts: {name: 厂内叉车, method: fuel-combustion, fuel: diesel, consumption: diesel}
  desulfurization: {name: 烟气脱硫, method: carbonate-use, carbonate: CaCO3, consumption: limestone,
                    purity: {value: 92 %, source: 供应商质量证明书}}
  reactor: {name: 废水厌氧处理, method: wastewater-methane, volume: wastewater, cod_in: cod-in,
            cod_out: cod-out, system: anaerobic-reactor}
  flare: {name: 沼气火炬, method: methane-flared, volume: flare-flow, methane: flare-methane,
          efficiency: 98 %, running: flare-lit}
  dryer: {name: 沼气自用, method: methane-used, volume: biogas-used, methane: flare-methane}
  power: {name: 购入电力, method: electricity-purchased, energy: grid,
          factor: {grid: east-china, year: 2023}}
  power-sold: {name: 光伏上网, method: electricity-exported, energy: export,
               factor: {grid: east-china, year: 2023}}
