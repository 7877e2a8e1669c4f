"""One run, as the child process sees it."""

import threading
from collections.abc import Callable

from vcms_api.host.analysis_job import run_analysis
from vcms_api.host.messages import AnalysisRequest, Message, Request, SolveRequest
from vcms_api.host.outbox import Outbox
from vcms_api.host.study import run_solve
from vcms_api.plugin.registry import carrying


def run(request: Request, send: Callable[[Message], None], cancelled: threading.Event) -> None:
    """Does what the request asks for. Whatever the plugins do, the last message that it sends is an `Ended`."""
    outbox = Outbox(send)
    with carrying(request.case.terms):
        if isinstance(request, SolveRequest):
            run_solve(request, outbox, cancelled)
        else:
            assert isinstance(request, AnalysisRequest)
            run_analysis(request, outbox, cancelled)
