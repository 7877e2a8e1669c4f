"""What the analysis is called. It stands apart, so that loading the plugin does not load the simulator."""

TITLE = "Calibration"
