from vcms_desktop.launch import main

main()
