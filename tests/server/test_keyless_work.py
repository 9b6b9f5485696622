"""What callers without a key may cost."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
import requests
from lxml import etree

from citeapi.library.graph.costly import RUNNING, run_costly
from citeapi.model.errors import TooLarge, Unavailable
from citeapi.model.settings import load_settings
from tests.support.libraries import EXAMPLES
from tests.support.servers import eventually

UNKNOWN = "O. Nobody. A work that nobody wrote. 1999."


def hold(context, folder, name):
    (folder / name).touch()
    eventually(lambda: (folder / "go").exists())
    return context.client_address, context.naming.base


def hoard(context):
    return len(bytearray(2**30))


def test_a_full_queue_refuses_at_once_and_then_recovers(libraries, tmp_path):
    with libraries.open(check_queue=0) as shelf, ThreadPoolExecutor(RUNNING) as threads:
        context, folder = shelf.library.local_context(), tmp_path / "held"
        folder.mkdir()
        running = [threads.submit(run_costly, context, hold, folder, str(number)) for number in range(RUNNING)]
        eventually(lambda: len(list(folder.iterdir())) == RUNNING)
        with pytest.raises(Unavailable, match="check_queue"):
            run_costly(context, hold, folder, "refused")
        (folder / "go").touch()
        assert [one.result() for one in running] == [("", context.naming.base)] * RUNNING
        with pytest.raises(TooLarge, match=r"1024 MB of memory \(setting check_memory_mb\)"):
            run_costly(context, hoard)
        assert run_costly(context, hold, folder, "later") == ("", context.naming.base)


def test_checks_past_the_deadline_or_the_queue_are_refused_and_the_next_is_answered(serve):
    server = serve(EXAMPLES, check_seconds=3, check_queue=0, workers=1)

    def check(text):
        return requests.post(f"{server.base}/check", files={"references": (None, text)}, timeout=120)

    # While the keys are locked, no check can end, however fast the machine is.
    with (
        psycopg.connect(load_settings(server.folder).database_url) as holder,
        ThreadPoolExecutor(RUNNING + 1) as threads,
    ):
        holder.execute("LOCK source_key")
        *late, refused = sorted(threads.map(check, [UNKNOWN] * (RUNNING + 1)), key=lambda reply: reply.status_code)
    assert (refused.status_code, refused.headers["Retry-After"]) == (503, "10") and "check_queue" in refused.text
    assert all(reply.status_code == 413 and "3 seconds (setting check_seconds)" in reply.text for reply in late)
    assert "1 unknown" in check(UNKNOWN).text


def test_a_form_without_a_key_is_limited_in_bytes_and_fields(example_server):
    def post(body):
        headers = {"Content-Type": "application/x-www-form-urlencoded"}
        return requests.post(f"{example_server.base}/developers", body, headers=headers, timeout=60)

    assert post(b"a=1&" * 19_999).status_code == post(b"a" * 2**23).status_code == 400
    assert post(b"a=1&" * 20_000).text == "without a key, a form has at most 20000 fields\n"
    assert post(iter([b"a" * 2**23, b"a"])).text == "without a key, a form has at most 8 MB\n"


def test_oai_and_sru_ask_a_caller_without_a_key_to_wait(serve):
    server = serve(EXAMPLES, protocol_requests_per_minute=3)
    oai, sru = f"{server.base}/oai?verb=Identify", f"{server.base}/sru?query=gossip"
    assert [requests.get(oai, auth=("", "stale")).status_code for _ in range(4)] == [200, 200, 200, 503]
    refused = requests.get(oai)
    assert refused.headers["Retry-After"] == "60" and "protocol_requests_per_minute" in refused.text
    assert requests.get(oai, auth=("", server.key)).status_code == 200

    def diagnostic(**options):
        return etree.fromstring(requests.get(sru, **options).content).findtext(".//{*}diagnostic/{*}uri")

    assert [diagnostic() for _ in range(4)] == [None, None, None, "info:srw/diagnostic/1/2"]
    assert diagnostic(headers={"Authorization": f"Bearer {server.key}"}) is None
