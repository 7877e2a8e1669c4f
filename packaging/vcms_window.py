"""The frozen desktop app."""

from vcms_desktop.launch import main

main()
