"""These modules find the grouping or take over the plan from which a cycle starts."""
