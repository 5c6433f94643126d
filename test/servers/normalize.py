"""Reads one event a line, and prints what Sentry's normalizer refuses or cuts in each."""

import json
import sys

from sentry_relay.processing import StoreNormalizer

normalizer = StoreNormalizer(project_id=1, enable_trimming=True)

for line in sys.stdin.buffer:
    try:
        # As bytes, because Python's own JSON would hide a lone surrogate.
        event = normalizer.normalize_event(raw_event=line)
        faults = event.get("_meta") or event.get("errors")
    except Exception as error:
        faults = repr(error)
    print(json.dumps(faults), flush=True)
