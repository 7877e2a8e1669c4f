"""The frozen command line. It is the solver's process too."""

import sys

if sys.argv[1:2] == ["--vcms-worker"]:
    sys.path[:] = sys.argv[2:]
    from vcms_api.host.worker import main
else:
    from vcms_api.cli import main

main()
