"""From a path to a shop or a report and back, through the formats."""
