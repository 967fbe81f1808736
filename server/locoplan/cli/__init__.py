"""The `locoplan` command."""

import os
import sys
import traceback

from locoplan.cli.terminal import complain, prepare_streams, user_language
from locoplan.faults import BadInput
from locoplan.texts import say

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def main() -> None:
    prepare_streams()
    try:
        from locoplan.cli.parser import run

        sys.exit(run(sys.argv[1:]))
    except BadInput as refused:
        complain(*(fault.say(refused.language) for fault in refused.faults))
        sys.exit(BAD_INPUT)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except MemoryError:
        complain(say(user_language(), "cli.no_memory"))
        sys.exit(FAILED)
    except Exception as error:
        if os.environ.get("LOCOPLAN_DEBUG"):
            traceback.print_exc()
        complain(say(user_language(), "cli.failed", error=f"{type(error).__name__}: {error}"))
        sys.exit(FAILED)
