import resource
import sys

import psutil
import pytest

HEADROOM_BYTES = 2**30


@pytest.fixture(autouse=True)
def memory_cap(request):
    """A limit that refuses too late shows as a MemoryError."""
    if sys.platform != "linux":
        pytest.skip("only Linux enforces a cap on address space")
    before = resource.getrlimit(resource.RLIMIT_AS)
    cap = psutil.Process().memory_info().vms + getattr(request.module, "HEADROOM_BYTES", HEADROOM_BYTES)
    resource.setrlimit(resource.RLIMIT_AS, (cap if before[0] < 0 else min(cap, before[0]), before[1]))
    yield
    resource.setrlimit(resource.RLIMIT_AS, before)
