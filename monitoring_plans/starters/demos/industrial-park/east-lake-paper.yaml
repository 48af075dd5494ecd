# A fictitious member of the demo's park, behind its gate meter.
format: 1
site: east-lake-paper
standard: other-industry
effective_from: 2024-01-01
entity: {name: 白鹭纸业, notes: 本报告主体及其全部数据均为虚构，仅供演示。}
products: [output-value]
devices:
  incomer: {name: 进线电表, protocol: modbus-tcp, host: 127.0.0.1, port: 5032, every: 2 s,
            profile: schneider-pm5000}
points:
  power: {name: 购入电量, kind: counter, unit: kWh, device: incomer, read: import_energy,
          simulate: {typical: 4.2 MW}}
  steam: {name: 购入热量, kind: amount, unit: GJ, every: 1 month, simulate: {typical: 89 GJ/h}}
  gas: {name: 天然气用量, kind: amount, unit: Nm3, every: 1 month, simulate: {typical: 150 Nm3/h}}
  output-value: {name: 工业总产值, kind: amount, unit: 万元, every: 1 month,
                 simulate: {typical: 6.5 万元/h}}
sources:
  electricity: {name: 购入电力, method: electricity-purchased, energy: power,
                factor: {grid: east-china, year: 2023}, counterparty: east-lake-park}
  heat: {name: 购入蒸汽, method: heat-purchased, heat: steam, counterparty: east-lake-power}
  burner: {name: 涂布干燥炉, method: fuel-combustion, fuel: natural-gas, consumption: gas}
