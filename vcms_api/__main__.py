from vcms_api.cli import main

main()
