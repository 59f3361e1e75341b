"""The rule language: formulas, pages, proposals and the changes between rulesets."""

import time

# Code that changes after this may differ from what is running, and must not fill the cache.
IMPORTED_AT = time.time()
