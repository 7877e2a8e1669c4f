"""The figures that a planner is shown. Every front end takes them from here."""
