from carbonmeter.cli.main import main

main()
