"""The Prefect flows, and the server that they report to.

Prefect reads its settings when it is imported. Only `pipeline`, `runners` and `deployments`
import it, and the commands import those after `server` has prepared the environment.
"""

import os

NIGHTLY_CRON = "30 2 * * *"
TIMEZONE = "Asia/Kolkata"

NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
}
os.environ.update(NO_TELEMETRY)
