"""The last stage of a solve for one objective: the searches that make it fair to today's cells, and settled."""

from dataclasses import replace

from vcms_api.data.plan import Plan
from vcms_api.host.choosing import CHANGES, Judge
from vcms_api.host.context import SolveContext
from vcms_api.host.job import Subject
from vcms_api.host.messages import Settled
from vcms_api.host.side_searches import SideSearches
from vcms_api.host.spread import narrowed
from vcms_api.plugin.goal import Goal, Linear
from vcms_api.plugin.specs import Outcome

_CLEAR_GAIN = 0.3
"""A proposal that saves this share of today's figure is not close to it."""
_KEPT_BACK_IF_CLEAR, _KEPT_BACK_IF_CLOSE, _KEPT_BACK_IF_SWAMPED = 0.05, 0.4, 0.75
"""These shares of the time limit are kept back from the proposal's search for this stage."""
_OVERHEADS_TO_PAY = 3
"""Time is kept back only if it is this many times what a search needs to start and to hand in its plan."""
_SHARE_FOR_CELLS, _SHARE_FOR_LOTS, _SHARE_FOR_TODAY, _SHARE_FOR_STAYING = 0.45, 0.35, 0.3, 0.65
_SHARE_FOR_FEWER_MOVES = 0.4
"""Each search takes this share of the time that is left when its turn comes."""
_LEAST_TURN = 1.0
"""No search takes longer than the solve had taken before this stage, or than this many seconds."""
_GLANCE_SHARE, _LONGEST_GLANCE = 0.02, 0.6
"""A rival that is far behind gets this share of the time limit, and at most so many seconds."""
_MOST_TURNS_FOR_TODAY = 3


class Settling:
    """Gives the rivals of a proposal their searches, and has one of their plans chosen."""

    def __init__(self, context: SolveContext, subject: Subject, searches: SideSearches) -> None:
        self._context = context
        self._subject = subject
        self._problem = subject.problem
        self._searches = searches
        self._shop = context.request.case.shop
        self._turn = _LEAST_TURN
        self._plans: list[Plan] = []
        """The plans to choose from, each scored in the real problem."""

    def keep_time_back(self, proposal: Plan) -> None:
        """Sets how much time this stage will need, in the light of the proposal so far."""
        if self._problem.provable or self._searches.are_counted:
            return
        judge, today = self._judge(proposal), self._searches.today
        if judge.moderate:
            share = _KEPT_BACK_IF_SWAMPED
        elif today is None:
            share = 0.0
        else:
            share = _KEPT_BACK_IF_CLOSE if judge.gain(today, proposal) < _CLEAR_GAIN else _KEPT_BACK_IF_CLEAR
        pays = share * self._context.request.time_limit > _OVERHEADS_TO_PAY * self._searches.overhead()
        self._context.kept_back = share if pays else 0.0

    def settle(self, outcome: Outcome, spread: float, *, was_cut_short: bool) -> tuple[Outcome, Settled]:
        """Gives the plan to show in place of the proposal, whose search had this spread."""
        searches = self._searches
        self._context.outbox.on_plan = None
        self._context.kept_back = 0.0
        self._turn = max(_LEAST_TURN, self._context.clock())
        if not searches.seconds_left() and searches.overhead() > _LEAST_TURN:  # even scoring would overrun the limit
            return outcome, Settled(spread=spread, today_spread=searches.today_spread)
        searches.offer_today(outcome.plan)
        proposal = searches.scored(self._problem, outcome.plan) if self._is_open(outcome) else None
        if proposal is None:
            return outcome, Settled(spread=0.0 if outcome.proven else spread, today_spread=searches.today_spread)
        self._plans = [proposal]
        self._regroup()
        self._improve_today()
        self._stay_at_first()
        self._drop_idle_moves()
        self._search_on(proposal, was_cut_short)
        chosen, remarks = self._judge().choose(self._no_worse_than_the_start(), searches.today)
        searches.offer_today(chosen)
        value = searches.value(chosen)
        others = [searches.value(plan) for plan in self._plans if plan is not chosen]
        forgone = value - min([value, *others])
        spread = max(forgone, narrowed(spread, value, others))
        settled = Settled(forgone > 0, remarks, spread, searches.today_spread)
        return Outcome(replace(chosen, bounds=outcome.plan.bounds)), settled

    def _is_open(self, outcome: Outcome) -> bool:
        """A problem that is small enough for a proof gets its cheapest plan, unless a proof was tried and failed."""
        if outcome.proven or (self._problem.provable and not outcome.plan.bounds):
            return False
        return bool(self._searches.today or self._judge(outcome.plan).moderate)

    def _judge(self, cheapest: Plan | None = None) -> Judge:
        objective = self._context.request.objectives[0]
        return Judge(self._shop, self._problem, objective, cheapest or min(self._plans, key=self._searches.value))

    def _regroup(self) -> None:
        """If an assumed price swamps the cost, chooses cells at moderate prices, and then lots at the real ones."""
        moderate = self._judge().moderate
        if moderate is None:
            return
        start, seconds = self._context.request.start, self._seconds(_SHARE_FOR_CELLS)
        grouped = self._search(Subject(moderate), start, seconds, "Choosing cells for what can be made")
        held = self._problem.with_cells_of(grouped, self._shop.period_names) if grouped else None
        if held:
            seconds = self._seconds(_SHARE_FOR_LOTS)
            self._add(self._search(Subject(held), grouped, seconds, "Planning the lots in those cells"))

    def _improve_today(self) -> None:
        """Starts today's search from the proposal's lots. It goes on while it gains more than it is still behind."""
        searches, judge = self._searches, self._judge()
        start = proposal = judge.best(self._plans)
        for _ in range(_MOST_TURNS_FOR_TODAY):
            before = searches.today
            if before is None or not searches.seconds_left():
                break
            is_close = judge.gain(before, proposal) < _CLEAR_GAIN
            searches.plan_today(start, self._seconds(_SHARE_FOR_TODAY) if is_close else self._seconds_to_glance())
            start = searches.today or before
            behind = judge.gain(start, proposal)
            if behind <= judge.least_gain or judge.gain(before, start) < behind:
                break
        self._add(searches.scored(self._problem, searches.today))

    def _stay_at_first(self) -> None:
        """Searches with today's cells held in the first period, lest moves there ride along with a later gain."""
        judge, today = self._judge(), self._searches.today
        if today is None or len(self._shop.period_names) == 1 or not judge.least_gain:
            return
        start = best = judge.best(self._plans)
        held = self._problem.with_cells_of(today, self._shop.period_names[:1])
        subject = Subject(held) if held else None
        while subject:
            staying = [plan for plan in self._plans if not judge.moves_at_first(plan, today)]
            if not staying:  # the settings or rules do not allow today's cells
                return
            behind = judge.gain(judge.best(staying), best)
            is_close = behind < _CLEAR_GAIN
            if behind < judge.least_gain or not (is_close or start is best):
                return
            seconds = self._seconds(_SHARE_FOR_STAYING) if is_close else self._seconds_to_glance()
            found = self._search(subject, start, seconds, "Planning with today's cells at first")
            self._add(found)
            if is_close or found is None:
                return
            start = found

    def _drop_idle_moves(self) -> None:
        """If a plan moves people for a modest gain, looks for one that is no dearer and has fewer changes."""
        judge, today = self._judge(), self._searches.today
        best, _ = judge.choose(self._plans, today)
        if today is None or judge.moderate or not judge.least_gain or CHANGES not in best.objectives:
            return
        seconds = self._seconds(_SHARE_FOR_FEWER_MOVES)
        if not (seconds and judge.moves_at_first(best, today) and judge.gain(today, best) < _CLEAR_GAIN):
            return
        no_dearer = replace(self._context.request.objectives[0].loss, constant=-self._searches.value(best))
        goal = Goal((Linear({CHANGES: 1.0}),), (no_dearer,))
        found = self._searches.search(self._subject, best, seconds, "Looking for fewer changes", goal)
        self._add(self._searches.scored(self._problem, found))

    def _search_on(self, proposal: Plan, was_cut_short: bool) -> None:
        """Gives the rest of the time to the plan that would be chosen, unless that has been searched enough."""
        judge = self._judge()
        best, _ = judge.choose(self._plans, self._searches.today)
        if best is proposal and not was_cut_short:
            return
        if judge.moderate is None:
            self._add(self._search(self._subject, best, self._seconds(1.0), "Searching on from the best plan"))
            return
        held = self._problem.with_cells_of(best, self._shop.period_names)
        if held:
            self._add(self._search(Subject(held), best, self._seconds(1.0), "Planning the lots in the best cells"))

    def _seconds(self, share: float) -> float:
        return min(self._turn, share * self._searches.seconds_left())

    def _seconds_to_glance(self) -> float:
        """Gives the time for a rival that is far behind, and only has to show whether it can catch up."""
        return min(_GLANCE_SHARE * self._context.request.time_limit, _LONGEST_GLANCE, self._searches.seconds_left())

    def _search(self, subject: Subject, start: Plan | None, seconds: float, activity: str) -> Plan | None:
        if not seconds:
            return None
        return self._searches.scored(self._problem, self._searches.search(subject, start, seconds, activity))

    def _add(self, plan: Plan | None) -> None:
        if plan:
            self._plans.append(plan)

    def _no_worse_than_the_start(self) -> list[Plan]:
        value = self._searches.value
        start = self._searches.scored(self._problem, self._context.request.start)
        if start is None:
            return self._plans
        return [plan for plan in self._plans if value(plan) <= value(start)] or [start]
