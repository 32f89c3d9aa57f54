"""The traffic of the benchmarks: CDR usage replies that differ from one another, and the requests for them."""

from __future__ import annotations

import datetime
import json
import random
from dataclasses import dataclass
from pathlib import Path

PREFIX = "/cds-au/v1/energy/electricity/servicepoints"

HEADERS: dict[str, str] = {
    "Accept": "application/json",
    "Authorization": "Bearer benchmark-token-0123456789abcdef",
    "x-v": "1",
    "x-fapi-auth-date": "Wed, 20 May 2026 09:00:00 GMT",
    "x-fapi-customer-ip-address": "192.0.2.1",
    "x-cds-client-headers": "VXNlci1BZ2VudDogd3Jr",
}

# Ends a wrk script, and prints its counts.
WRK_DONE = """done = function(summary)
  local errors = summary.errors
  print(("counts %d %d %d %d"):format(summary.requests, summary.bytes, errors.status,
    errors.connect + errors.read + errors.write + errors.timeout))
end
"""


@dataclass(frozen=True)
class Workload:
    name: str
    about: str
    # Enough service points that no cache or compression window holds a repeat.
    points: int = 4000
    days: int = 10
    minutes: int = 30
    fails: bool = False
    reconnects: bool = False

    @property
    def query(self) -> str:
        return "interval-reads=FULL" + ("&page-size=1000" if self.days > 25 else "")

    def path(self, point: int) -> str:
        return f"{PREFIX}/{self.name}-{point}/usage"

    def write(self, root: Path) -> None:
        """Writes each reply where the origin serves it from."""
        dice = random.Random(self.name)
        for point in range(self.points):
            file = root / self.path(point).lstrip("/")
            file.parent.mkdir(parents=True)
            file.write_text(json.dumps(self.reply(point, dice), separators=(",", ":")))

    def reply(self, point: int, dice: random.Random) -> dict[str, object]:
        newest = datetime.date.today() - datetime.timedelta(days=1)
        days = (newest - datetime.timedelta(days=back) for back in range(self.days))
        return {
            "data": {"reads": [self.read(point, day, dice) for day in days]},
            "links": {"self": f"https://localhost{self.path(point)}?{self.query}"},
            "meta": {"totalRecords": self.days, "totalPages": 1},
        }

    def read(self, point: int, day: datetime.date, dice: random.Random) -> dict[str, object]:
        values = [round(dice.uniform(0, 2), 3) for _ in range(1440 // self.minutes)]
        return {
            "servicePointId": f"{self.name}-{point}",
            "registerId": "1",
            "registerSuffix": "E1",
            "meterId": f"M{point:08}",
            "readStartDate": day.strftime("%d/%m/%Y" if self.fails else "%Y-%m-%d"),
            "unitOfMeasure": "KWH",
            "readUType": "intervalRead",
            "intervalRead": {
                "readIntervalLength": self.minutes,
                "aggregateValue": round(sum(values), 3),
                "intervalReads": values,
                "readQualities": [],
            },
        }

    def script(self) -> str:
        """A wrk script that asks for a random service point under a new interaction id each time."""
        headers = {**HEADERS, **({"Connection": "close"} if self.reconnects else {})}
        lines = "".join(f"{name}: {value}\\r\\n" for name, value in headers.items())
        return f"""
local template
init = function()
  math.randomseed(os.time() + os.clock() * 1e6)
  template = "GET {PREFIX}/{self.name}-%d/usage?{self.query} HTTP/1.1\\r\\nHost: " .. wrk.headers["Host"]
    .. "\\r\\n{lines}x-fapi-interaction-id: %08x-%04x-4000-8000-0000%08x\\r\\n\\r\\n"
end
request = function()
  local random = math.random
  return template:format(random(0, {self.points - 1}), random(0, 0x7fffffff), random(0, 0xffff), random(0, 0x7fffffff))
end
{WRK_DONE}"""

    def request_bytes(self) -> int:
        """The size of one request on the wire."""
        lines = [f"GET {self.path(0)}?{self.query} HTTP/1.1", "Host: localhost:00000", "x-fapi-interaction-id: " + "0" * 36]
        lines += [f"{name}: {value}" for name, value in HEADERS.items()]
        return sum(len(line) + 2 for line in lines) + 2


USUAL = Workload("usual", "5 KB replies")
WORKLOADS = [
    USUAL,
    Workload("reconnect", "a new TLS connection for each request", reconnects=True),
    Workload("large", "1 MB replies", points=40, days=520, minutes=5),
    Workload("failing", "every reply fails a rule", fails=True),
]
