"""The model's own search: annealing over a whole plan, with every cost kept up to date move by move.

docs/search.md explains the method. Words used throughout:

member   a machine or a worker
slot     a member's units or heads in one cell; a machine's slot is a *station*, a worker's a *pool*
product  what is planned as one: a part, or one of its jobs if its jobs have nothing to do with each other
stream   demand that is balanced by itself
option   one way to do a step of a route: an alternative machine, at one of that machine's slots
path     an option for each step of a route
t        the index of a period

`first_x[i]` to `first_x[i + 1]` is the range of the x that belong to i.
"""
