"""The planner's desktop app. It is a client of `vcms_api`, and has no public API of its own."""
