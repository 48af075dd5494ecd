format: 1
site: riverside-paper
standard: other-industry      # or coal-production, industrial-park, soil-remediation
timezone: Asia/Shanghai
version: V1.0
effective_from: 2025-01-01    # a later version takes over from its date; the first also covers earlier data
entity: {name: 江畔纸业有限公司}   # and the other details that the report forms ask for

devices:
  incomer: {protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 1, every: 10 s,
            profile: eastron-sdm630}
  flare-plc: {protocol: opcua, url: "opc.tcp://127.0.0.1:4840", every: 5 s}
  gateway: {protocol: mqtt, url: "mqtt://127.0.0.1:1883"}

points:
  grid: {kind: counter, unit: kWh, multiplier: 4000, device: incomer, read: import_energy}
  export:
    kind: counter
    unit: kWh
    device: incomer
    read: {table: input, address: 74, type: float32, order: ABCD}   # zero-based, as on the wire
  flare-flow: {kind: rate, unit: Nm3/h, device: flare-plc, read: {node: "ns=2;s=Flare.Flow"}}
  flare-methane:
    kind: gauge
    unit: "%"
    every: 30 s
    device: gateway
    read: {topic: plant/flare/analyzer, value: values.ch4, time: timestamp}
  coal-burned: {kind: amount, unit: t, every: 1 month, column: 原煤消耗量}
  coal-carbon: {kind: sample, unit: tC/t, every: 1 month}

sources:
  boiler: {method: fuel-combustion, fuel: bituminous-coal, consumption: coal-burned,
           carbon_content: coal-carbon}
  flare: {method: methane-flared, volume: flare-flow, methane: flare-methane, efficiency: 98 %}
  power: {method: electricity-purchased, energy: grid, factor: {grid: east-china, year: 2023}}
