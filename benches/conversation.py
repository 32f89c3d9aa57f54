"""One long OSGP conversation: a tariff schedule is queued, and then polled with no result."""

from __future__ import annotations

from pathlib import Path

# A conversation is closed at 5,000 steps.
POLLS = 4990
PATH = "/tariffSwitching/scheduleManagementService"

# nginx serves no file to a POST, so each is turned into a GET.
CONVERSATION_ORIGIN = f"""
    location = {PATH} {{ error_page 418 =200 /soap-$arg_step; return 418; }}
    location ~ ^/soap- {{ default_type text/xml; }}"""


def envelope(body: str, header: str = "") -> str:
    schemas = "http://www.opensmartgridplatform.org/schemas"
    namespaces = f'xmlns:c="{schemas}/common/2014/10" xmlns="{schemas}/tariffswitching/schedulemanagement/2014/10"'
    return f'<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" {namespaces}>{header}<s:Body>{body}</s:Body></s:Envelope>'


HEADER = (
    "<s:Header><c:OrganisationIdentification>grid</c:OrganisationIdentification><c:UserName>operator</c:UserName>"
    "<c:ApplicationName>planner</c:ApplicationName></s:Header>"
)
IDS = "<c:CorrelationUid>grid|||ssld-1|||20260520090000001</c:CorrelationUid><c:DeviceId>ssld-1</c:DeviceId>"
SCHEDULE = "<WeekDay>WEEKEND</WeekDay><Time>07:30:00</Time><TariffValue><Index>2</Index><High>true</High></TariffValue>"

REQUESTS = {
    "set": envelope(f"<SetScheduleRequest><DeviceIdentification>ssld-1</DeviceIdentification><Schedules>{SCHEDULE}</Schedules></SetScheduleRequest>", HEADER),
    "poll": envelope(f"<SetScheduleAsyncRequest><AsyncRequest>{IDS}</AsyncRequest></SetScheduleAsyncRequest>", HEADER),
}


def write_answers(root: Path) -> None:
    (root / "soap-set").write_text(envelope(f"<SetScheduleAsyncResponse><AsyncResponse>{IDS}</AsyncResponse></SetScheduleAsyncResponse>"))
    (root / "soap-poll").write_text(envelope("<SetScheduleResponse><Result>NOT FOUND</Result></SetScheduleResponse>"))
