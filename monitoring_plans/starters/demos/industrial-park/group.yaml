# A merge patch that gives the demo's park its members, and the gate meter that two of them are behind.
members: [east-lake-power, east-lake-paper, east-lake-dyeing]
budget: 900000 tCO2
entity:
  organisation:
    - 东泽热电、白鹭纸业和彩云印染是园区成员，各自管理数据并按月报送。
    - 青石水泥、远川铸钢、澄波化工和禾丰食品的数据由园区代管。
    - 能源管理科汇总数据并编制报告；统计科收集企业月报；环保科负责固废数据。
  boundary: 园区行政区划内的七家企业和公用设施。园区内部买卖的电力和蒸汽只计一次。
devices:
  gate-meter: {name: 园区关口表, protocol: modbus-tcp, host: 127.0.0.1, port: 5020, unit_id: 4,
               every: 2 s, profile: schneider-pm5000}
points:
  gate:
    {name: 园区关口电量, kind: counter, unit: kWh, device: gate-meter, read: import_energy,
     place: 园区110 kV变电站, instrument: 多功能电能表, model: PM5300, accuracy: 0.5 %,
     calibration: 每年一次, owner: 能源管理科, simulate: {typical: 6.4 MW},
     checked_against: {point: gate-billed, tolerance: 2 %}}
  gate-billed:
    {name: 园区结算电量, kind: amount, unit: MWh, every: 1 month, place: 园区110 kV变电站,
     method: 电费结算单, instrument: 供电企业的结算电能表, accuracy: 0.5 %,
     calibration: 由供电企业定期检定, owner: 能源管理科, simulate: {typical: 6.43 MW}}
sources:
  gate-electricity: {name: 关口购入电力, method: electricity-purchased, energy: gate,
                     factor: {grid: east-china, year: 2023}, price: {tariff: industrial}}
