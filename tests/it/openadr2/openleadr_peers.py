"""An openleadr VTN or VEN with mutual TLS and XML signatures, using the certificates in the working folder.

    vtn       listens on a free loopback port, asks for a report, and sends an event once the first one comes
    ven URL   registers, reports two points, opts in to the event, and cancels its registration
"""
import asyncio
import sys
from datetime import datetime, timedelta, timezone
from pathlib import Path
from typing import Any

from openleadr import OpenADRClient, OpenADRServer
from openleadr.utils import certificate_fingerprint

SECOND = timedelta(seconds=1)
PATIENCE_SECONDS = 90


def fingerprint(name: str) -> str:
    return str(certificate_fingerprint(Path(f"{name}.pem").read_bytes()))


async def run_vtn() -> None:
    def look_up(ven_id: str) -> dict[str, str]:
        return {"ven_id": ven_id, "ven_name": "barn", "registration_id": "reg-1", "fingerprint": fingerprint("ven")}

    async def take_answer(ven_id: str, event_id: str, opt_type: str) -> None:
        print(event_id, opt_type, flush=True)

    async def take_readings(readings: Any) -> None:
        if not vtn.events:
            start = datetime.now(timezone.utc) + timedelta(hours=1)
            interval = {"dtstart": start, "duration": timedelta(minutes=20), "signal_payload": 2}
            vtn.add_event("ven-1", "simple", "level", [interval], callback=take_answer, event_id="frost")

    async def register(registration: dict[str, Any]) -> tuple[str, str]:
        return "ven-1", "reg-1"

    async def unregister(request: dict[str, Any]) -> tuple[str, dict[str, str]]:
        return "oadrCanceledPartyRegistration", {"registration_id": "reg-1", "ven_id": "ven-1"}

    async def ask_for_report(
        ven_id: str, resource_id: str, measurement: str, unit: str, scale: str,
        min_sampling_interval: timedelta, max_sampling_interval: timedelta,
    ) -> tuple[Any, timedelta]:
        return take_readings, min_sampling_interval

    vtn = OpenADRServer(
        "grid", cert="vtn.pem", key="vtn.key", http_cert="vtn.pem", http_key="vtn.key", http_ca_file="scheme.pem",
        http_port=0, ven_lookup=look_up, requested_poll_freq=SECOND, show_fingerprint=False,
    )
    vtn.add_handler("on_create_party_registration", register)
    vtn.add_handler("on_cancel_party_registration", unregister)
    vtn.add_handler("on_register_report", ask_for_report)
    await vtn.run()
    print(f"listening on 127.0.0.1:{vtn.app_runner.addresses[0][1]}", flush=True)
    await asyncio.sleep(2 * PATIENCE_SECONDS)


async def run_ven(url: str) -> None:
    answered = asyncio.Event()

    async def opt_in(event: dict[str, Any]) -> str:
        return "optIn"

    async def note_answer(message_type: str, payload: dict[str, Any]) -> None:
        if message_type == "oadrResponse" and ven.responded_events:
            answered.set()

    ven = OpenADRClient(
        "barn", url, cert="ven.pem", key="ven.key", ca_file="certs/ca.pem", vtn_fingerprint=fingerprint("vtn"),
        show_fingerprint=False,
    )
    ven.add_handler("on_event", opt_in)
    ven.add_hook("after_parse_xml", note_answer)
    for resource in ("pump", "fan"):
        ven.add_report(
            lambda: 1.5, resource, "real_power", report_specifier_id="meter", report_type="usage",
            report_duration=timedelta(hours=1), sampling_rate=2 * SECOND,
        )
    await ven.run()
    await asyncio.wait_for(answered.wait(), PATIENCE_SECONDS)
    # Nothing may be under way when the registration ends.
    ven.scheduler.pause()
    await asyncio.sleep(1)
    await ven.cancel_party_registration()
    await ven.stop()


if __name__ == "__main__":
    asyncio.run(run_vtn() if sys.argv[1] == "vtn" else run_ven(sys.argv[2]))
