"""make revisions [WHY="what changed"] [PARTS="method edea, problem g06"] [RECORD=1]"""

import json
import os
import sys
import warnings

from cebench.runner.environment import environment
from cebench.support.errors import suggestion
from cebench.support.revisions import TABLE, revisions
from tests.revisions.renewal import UndeclaredChange, parts, renewed, text

why, record = os.environ.get("WHY", "").strip().rstrip("."), bool(os.environ.get("RECORD"))
declared = [name.strip() for name in os.environ.get("PARTS", "").split(",") if name.strip()]
for name in set(declared) - revisions().keys():
    sys.exit(f"There is no part '{name}'. {suggestion(name, revisions())}")
here, recorded = environment(), json.loads(TABLE.read_bytes())["platform"]
here = {name: version for name, version in here.items() if name != "cebench"}
warnings.simplefilter("ignore")  # the trials use odd tolerances on purpose
try:
    table, changed = renewed(revisions(), parts(), why, declared, record)
except UndeclaredChange as names:
    advice = 'If that is meant, declare it: make revisions WHY="what changed"'
    if here != recorded:
        advice += (
            f"\nThe trials were recorded with {recorded}, and their last bits may differ here. To rule that out, "
            "put your edits aside and run: make revisions RECORD=1"
        )
    sys.exit(f"These give other results than before: {names}.\n{advice}")
TABLE.write_text(text(table, here if record else recorded), encoding="utf-8")
print(f"Stored runs go stale for: {', '.join(changed)}." if changed else "No result has changed.")
