"""A synthetic graph: the services of an invented online shop, and which of them calls which."""

from pathlib import Path

FILE = Path(__file__).with_name("services.csv")
NODES = FILE.with_name("zones.csv")
LABEL = "Service"
TYPE = "CALLS"
ORIGINS = ("web", "mobile", "admin", "scheduler")
"""Where requests come in."""
ASKED = {"origins": ORIGINS, "fails_together": ("zone",)}

STORY = """\
Every call to sms passes through notifier, so sms hangs on it, and on event-bus before that. It lies on no
cycle: only --from, which says where requests come in, shows this.

The warehouse side hangs on orders alone, as any drawing shows.
Only direction reveals event-bus. Three services join the payment side to the shop, but two of them only
lead in: every answer comes back through event-bus. A tool that ignores direction calls that side safe.

The returns desk can be reached through inventory or through shipping, so it hangs on neither. But both run
in the zone depot, and that stops it: a shared risk, which --fails-together shows."""
