# A fictitious member of the demo's park, which sells steam to two others and power to the grid.
format: 1
site: east-lake-power
standard: other-industry
effective_from: 2024-01-01
entity: {name: 东泽热电, notes: 本报告主体及其全部数据均为虚构，仅供演示。}
products: [output-value]
devices:
  export-meter: {name: 上网关口表, protocol: modbus-tcp, host: 127.0.0.1, port: 5031, every: 2 s,
                 profile: schneider-pm5000}
points:
  coal: {name: 入炉煤量, kind: amount, unit: t, every: 1 month, simulate: {typical: 16 t/h}}
  to-paper: {name: 供白鹭纸业热量, kind: amount, unit: GJ, every: 1 month,
             simulate: {typical: 90 GJ/h}}
  to-dyeing: {name: 供彩云印染热量, kind: amount, unit: GJ, every: 1 month,
              simulate: {typical: 45 GJ/h}}
  export: {name: 上网电量, kind: counter, unit: kWh, device: export-meter, read: export_energy,
           simulate: {typical: 12 MW}}
  output-value: {name: 工业总产值, kind: amount, unit: 万元, every: 1 month,
                 simulate: {typical: 1.9 万元/h}}
sources:
  boiler: {name: 燃煤锅炉, method: fuel-combustion, fuel: bituminous-coal, consumption: coal}
  steam-paper: {name: 供白鹭纸业蒸汽, method: heat-exported, heat: to-paper,
                counterparty: east-lake-paper}
  steam-dyeing: {name: 供彩云印染蒸汽, method: heat-exported, heat: to-dyeing,
                 counterparty: east-lake-dyeing}
  power-sold: {name: 上网电力, method: electricity-exported, energy: export,
               factor: {grid: east-china, year: 2023}}
