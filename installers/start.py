"""Where the frozen program starts."""

import os

from propdesk.__main__ import main

if os.environ.get("PROPDESK_SELF_CHECK"):
    from installers.self_check import check

    check()
else:
    main()
