# A fictitious coal company. simulate tells the simulators what is usual; accounting ignores it.
format: 1
site: north-ridge-coal
standard: coal-production
timezone: Asia/Shanghai
version: V1.0
effective_from: 2024-01-01
entity:
  name: 北岭煤业有限公司
  nature: 有限责任公司
  industry: 烟煤和无烟煤开采洗选
  region: 华北（虚构的演示企业）
  address: 示例县北岭矿区
  registered_address: 示例县北岭矿区
  credit_code: 无（演示）
  legal_representative: 无（演示）
  legal_representative_phone: 无（演示）
  contact: 节能环保科
  phone: 无（演示）
  organisation:
    - 公司下辖一号井和东坡露天矿。
    - 节能环保科汇总数据并编制报告；调度室、通风科、机电科、供应科和化验室负责各自的监测点。
  boundary: 一号井（井工，高瓦斯）、东坡露天矿，及其锅炉房、瓦斯泵站和瓦斯电站。
  process: 井工综采与露天剥采。抽采瓦斯用于发电，余量送火炬。
  planned_changes: 预计没有新增或退出的矿井和设施，核算边界不变。
  approval: 演示用，未报批或备案。
  uncertainty:
    - 相对瓦斯涌出量对总量影响最大，每年鉴定一次，并与通风报表比对。
    - 露天开采和矿后活动的甲烷排放因子取缺省值，未经本矿实测。
  quality_assurance:
    - 计量器具按本计划所列的频次校准，证书由节能环保科存档。
    - 节能环保科每月将台账和表计数据与结算凭证核对；更正须写明原因，并保留原值。
    - 年度数据经内部审核后关账，报告与证据包一并存档。
  notes: 本报告主体及其全部数据均为虚构，仅供演示。
budget: 425000 tCO2
products: [shaft-coal, pit-coal]
analysis: {output: raw-coal}

devices:
  substation: {name: 一号井35kV电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 1,
               every: 2 s, profile: schneider-pm5000}
  engine-meter: {name: 瓦斯电站上网电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020,
                 unit_id: 2, every: 5 s, profile: schneider-pm5000}
  mine-plc: {name: 一号井PLC, protocol: opcua, url: "opc.tcp://127.0.0.1:4840", every: 2 s}
  gateway: {name: 瓦斯泵站网关, protocol: mqtt, url: "mqtt://127.0.0.1:1883", every: 5 s}

points:
  shaft-coal:
    {name: 一号井原煤产量, kind: rate, unit: t/h, device: mine-plc,
     read: {node: "ns=2;s=Belt.Load"}, place: 主井皮带, instrument: 电子皮带秤, accuracy: 0.5 %,
     calibration: 每年一次, owner: 调度室, simulate: {typical: 200 t/h, rise: 6 %}}
  gas-used:
    {name: 发电用瓦斯流量, kind: rate, unit: m3/h, device: mine-plc,
     read: {node: "ns=2;s=Engines.Flow"},
     conditions: {temperature: gas-temperature, pressure: gas-pressure}, place: 瓦斯电站入口,
     instrument: V锥流量计, accuracy: 1.5 %, calibration: 每年一次, owner: 通风科,
     simulate: {typical: 2400 m3/h}}
  gas-flared:
    {name: 火炬瓦斯流量, kind: rate, unit: Nm3/h, device: mine-plc,
     read: {node: "ns=2;s=Flare.Flow"}, place: 火炬入口, instrument: 涡街流量计, accuracy: 1.5 %,
     calibration: 每年一次, owner: 通风科, simulate: {typical: 350 Nm3/h}}
  gas-methane:
    {name: 抽采瓦斯甲烷浓度, kind: gauge, unit: "%", device: gateway,
     read: {topic: mine/drainage, value: values.ch4, time: timestamp}, place: 泵站出口,
     instrument: 激光甲烷传感器, accuracy: 2 %, calibration: 每月一次, owner: 通风科,
     simulate: {typical: 36 %, pattern: gas}}
  gas-temperature:
    {name: 瓦斯温度, kind: gauge, unit: degC, device: gateway,
     read: {topic: mine/drainage, value: values.temperature, time: timestamp}, place: 瓦斯电站入口,
     instrument: 铂电阻温度变送器, accuracy: 0.5 %, calibration: 每年一次, owner: 通风科,
     simulate: {typical: 28 degC}}
  gas-pressure:
    {name: 瓦斯压力, kind: gauge, unit: kPa(g), device: gateway,
     read: {topic: mine/drainage, value: values.pressure, time: timestamp}, place: 瓦斯电站入口,
     instrument: 压力变送器, accuracy: 0.5 %, calibration: 每年一次, owner: 通风科,
     simulate: {typical: 5 kPa(g)}}
  flare-temperature:
    {name: 火炬火焰温度, kind: gauge, unit: degC, device: mine-plc,
     read: {node: "ns=2;s=Flare.Temperature"}, place: 火炬燃烧室, instrument: K型热电偶,
     accuracy: 1 %, calibration: 每年一次, owner: 通风科, simulate: {typical: 900 degC}}
  air-speed:
    {name: 总回风巷风速, kind: gauge, unit: m/s, device: mine-plc,
     read: {node: "ns=2;s=Return.Speed"}, place: 总回风巷测风站, instrument: 超声波风速传感器,
     accuracy: 3 %, calibration: 每年一次, owner: 通风科, simulate: {typical: 6.2 m/s}}
  air-methane:
    {name: 总回风巷甲烷浓度, kind: gauge, unit: "%", device: mine-plc,
     read: {node: "ns=2;s=Return.Methane"}, place: 总回风巷测风站, instrument: 激光甲烷传感器,
     accuracy: 2 %, calibration: 每月一次, owner: 通风科, simulate: {typical: 0.38 %}}
  gas-drained:
    {name: 抽采泵站混合流量, kind: rate, unit: Nm3/min, device: gateway,
     read: {topic: mine/drainage, value: values.flow, time: timestamp}, place: 泵站出口,
     instrument: V锥流量计, accuracy: 1.5 %, calibration: 每年一次, owner: 通风科,
     simulate: {typical: 45.7 Nm3/min}}
  grid:
    {name: 一号井购入电量, kind: counter, unit: kWh, device: substation, read: import_energy,
     place: 35kV变电所, instrument: 多功能电能表, model: PM5300, accuracy: 0.5 %,
     calibration: 每年一次, owner: 机电科, simulate: {typical: 6.5 MW, rise: 10 %}}
  export:
    {name: 瓦斯发电上网电量, kind: counter, unit: kWh, device: engine-meter, read: export_energy,
     place: 瓦斯电站, instrument: 多功能电能表, model: PM5300, accuracy: 0.5 %,
     calibration: 每年一次, owner: 机电科, simulate: {typical: 2.4 MW, pattern: gas}}
  methane-yield:
    {name: 相对瓦斯涌出量, kind: sample, unit: m3/t, every: 1 year, place: 总回风巷和抽采管路,
     method: 瓦斯等级鉴定,
     instrument: {sampling: 测风并取气样, laboratory: 受委托的鉴定机构, tested_by: outside},
     owner: 通风科, simulate: {typical: 13.5 m3/t}}
  co2-yield:
    {name: 相对二氧化碳涌出量, kind: sample, unit: m3/t, every: 1 year, place: 总回风巷和抽采管路,
     method: 瓦斯等级鉴定,
     instrument: {sampling: 测风并取气样, laboratory: 受委托的鉴定机构, tested_by: outside},
     owner: 通风科, simulate: {typical: 2.1 m3/t}}
  coal-burned:
    {name: 锅炉用煤量, kind: amount, unit: t, every: 1 month, place: 锅炉房上煤皮带,
     method: 连续称重，按月汇总, instrument: 电子皮带秤, accuracy: 0.5 %, calibration: 每年一次,
     owner: 机电科, simulate: {typical: 0.9 t/h}}
  coal-ncv:
    {name: 锅炉用煤低位发热量, kind: sample, unit: GJ/t, every: 1 month, place: 锅炉房煤仓,
     method: GB/T 213, instrument: {sampling: GB/T 475, laboratory: 矿化验室, tested_by: own},
     owner: 化验室, simulate: {typical: 21.5 GJ/t}}
  pit-coal:
    {name: 露天矿原煤产量, kind: amount, unit: t, every: 1 month, place: 露天矿地磅房,
     method: 逐车称重，按月汇总, instrument: 汽车衡, accuracy: 0.1 %, calibration: 每年一次,
     owner: 调度室, simulate: {typical: 130 t/h}}
  pit-diesel:
    {name: 露天矿柴油消耗量, kind: amount, unit: t, every: 1 month, place: 露天矿加油站,
     method: 台账, instrument: 加油机, accuracy: 0.3 %, calibration: 每半年一次, owner: 供应科,
     simulate: {typical: 0.35 t/h}}
  pit-power:
    {name: 露天矿购入电量, kind: amount, unit: MWh, every: 1 month, place: 露天矿变电所,
     method: 电费结算单, instrument: 供电企业的结算电能表, accuracy: 0.5 %,
     calibration: 由供电企业定期检定, owner: 机电科, simulate: {typical: 700 kW}}
  raw-coal: {name: 原煤总产量, unit: t, add: [shaft-coal, pit-coal]}
  face-power:
    {name: 采掘系统用电量, kind: amount, unit: MWh, every: 1 month, place: 井下中央变电所,
     method: 每月抄表, instrument: 多功能电能表, accuracy: 0.5 %, calibration: 每年一次,
     owner: 机电科, simulate: {typical: 3.4 MW, rise: 17 %}}
  fan-power:
    {name: 主通风机用电量, kind: amount, unit: MWh, every: 1 month, place: 风井配电室,
     method: 每月抄表, instrument: 多功能电能表, accuracy: 0.5 %, calibration: 每年一次,
     owner: 机电科, simulate: {typical: 1.5 MW, pattern: steady}}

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
  shaft-methane: {name: 井工开采甲烷, accounting_unit: 一号井, method: underground-methane,
                  output: shaft-coal, gas_yield: methane-yield,
                  ventilation: [{name: 中央回风井, speed: air-speed, area: 21.5 m2,
                                 methane: air-methane}],
                  drainage: [{name: 地面抽采泵站, volume: gas-drained, methane: gas-methane}]}
  shaft-co2: {name: 井工开采二氧化碳, accounting_unit: 一号井, method: underground-co2,
              output: shaft-coal, gas_yield: co2-yield}
  post-mining: {name: 矿后活动, accounting_unit: 一号井, method: post-mining-methane,
                output: shaft-coal, gas_class: high-gas}
  flare: {name: 瓦斯火炬, accounting_unit: 一号井, method: mine-gas-flare, volume: gas-flared,
          running: {point: flare-temperature, above: 500 degC},
          composition: {CH4: gas-methane, C2H6: {value: 0.2 %, source: 瓦斯组分检测报告}}}
  gas-engines: {name: 瓦斯发电利用, accounting_unit: 一号井, method: mine-gas-used,
                volume: gas-used, methane: gas-methane, use: own}
  engine-exhaust: {name: 瓦斯发电机组燃烧, accounting_unit: 一号井, method: fuel-combustion,
                   fuel: 煤矿瓦斯, state: gas, consumption: gas-used,
                   composition: {CH4: gas-methane, C2H6: {value: 0.2 %, source: 瓦斯组分检测报告}},
                   price: 0 元/Nm3, standard_coal: 0.44 kgce/Nm3}
  boiler: {name: 燃煤锅炉, accounting_unit: 一号井, method: fuel-combustion, fuel: bituminous-coal,
           consumption: coal-burned, ncv: coal-ncv,
           price: 520 元/t}
  power: {name: 一号井购入电力, accounting_unit: 一号井, method: electricity-purchased,
          energy: grid, factor: {grid: north-china, year: 2023},
          price: {tariff: industrial}}
  power-sold: {name: 瓦斯发电上网, accounting_unit: 一号井, method: electricity-exported,
               energy: export, factor: {grid: north-china, year: 2023},
               price: 0.51 元/kWh}
  pit-methane: {name: 露天开采甲烷, accounting_unit: 东坡露天矿, method: surface-methane,
                output: pit-coal}
  pit-trucks: {name: 矿用卡车, accounting_unit: 东坡露天矿, method: fuel-combustion, fuel: diesel,
               consumption: pit-diesel,
               price: 7900 元/t}
  pit-electricity: {name: 露天矿购入电力, accounting_unit: 东坡露天矿, energy: pit-power,
                    method: electricity-purchased, factor: {grid: north-china, year: 2023},
                    price: 0.62 元/kWh}

areas:
  underground: {name: 井下生产系统, products: [shaft-coal], targets: {unit_cost: 19 元/t},
                takes: {shaft-methane: 100 %, shaft-co2: 100 %, flare: 100 %, gas-engines: 100 %}}
  faces: {name: 采掘系统, within: underground, takes: {power: face-power}}
  fans: {name: 通风系统, within: underground, takes: {power: fan-power, boiler: 40 %}}
  pit: {name: 露天采场, products: [pit-coal],
        takes: {pit-methane: 100 %, pit-trucks: 100 %, pit-electricity: 100 %}}
