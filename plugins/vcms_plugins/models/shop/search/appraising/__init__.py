"""Appraises the cells of a sketch: finds what they would cost if each lot could be split at will.

A sketch's lots are whole, so its cost also says how luckily they fit their stations. The appraisal is a linear program
with a *row* for each station and stretch, and a *column* for each path that a lot takes. HiGHS would need a hundred
times as long for it, so it has a simplex method of its own, which makes use of how few lots are ever split.
"""
