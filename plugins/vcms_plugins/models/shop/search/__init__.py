"""The model's own search: annealing over a whole plan, with every cost kept up to date move by move.

docs/search.md explains the method. Each folder imports only those above it in this list:

bookkeeping  a plan as arrays, with its hours and costs, and the journal that takes a move back
encoding     the way from the problem to the arrays, and from them to a plan's tables
planning     the lots of one product, within a given grouping
moves        what is taken apart, and whether the result is kept
allotting    all lots of a given grouping at once, by a linear program
sketching    rough plans, on which the units of a job shop are shared out
appraising   what a sketch's cells cost, by a quick linear program; sketching uses it too
start        the first grouping, or a given plan
annealing    cycles, temperatures, threads and the best plan

These words are used throughout:

grouping which units and heads are in which cell
member   a machine or a worker
slot     a member's units or heads in one cell; a machine's slot is a *station*, a worker's a *pool*
product  what is planned as one: a part, or one of its jobs if its jobs have nothing to do with each other
stream   demand that is balanced by itself
option   one way to do a step of a route: an alternative machine, at one of that machine's slots
path     an option for each step of a route
t        the index of a period
stake    what crossings and loans would cost if no two members shared a cell
work     effort, counted by the kernels in about the time that it takes to price one option
variety  how often a move departs from the greedy choice, from 0 to 1

`first_x[i]` to `first_x[i + 1]` is the range of the x that belong to i.
"""
