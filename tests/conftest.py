import os
from pathlib import Path

import pytest
from hypothesis import settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Tests that fetch from a loopback server lift this for themselves.
os.environ["TARIFF_AUDIT_OFFLINE"] = "1"


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "corpus").is_dir():
        pytest.skip("the shared corpus is not beside the checkout")
    return SHARED


@pytest.fixture(scope="session")
def corpus(shared):
    return shared / "corpus"
