"""Mixed traffic: consent flows with signatures, CDR data calls under their tokens, and OpenADR 2.0b polls.

It signs with the package `cryptography`: pip install cryptography
"""

from __future__ import annotations

import base64
import hashlib
import json
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from workload import HEADERS, USUAL, WRK_DONE, Workload

# Enough that gridtap, which would find a replay, never comes round to the first again in a run of ten seconds.
FLOWS = 5000
DATA_CALLS = 14
POLLS = 4
# The steps of one flow are this many flows apart, so that each has ended before the next begins.
SPACING = 5

SCOPE = "openid energy:electricity.usage:read"
REDIRECT = "https://recipient.example/back"
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
POLL_PATH = "/OpenADR2/Simple/2.0b/OadrPoll"


def encode(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


class Signer:
    """A PS256 key."""

    def __init__(self, kid: str) -> None:
        self.kid = kid
        self.key = rsa.generate_private_key(65537, 2048)

    def jwk(self) -> dict[str, str]:
        return {"kty": "RSA", "kid": self.kid, "e": "AQAB", "n": encode(self.key.public_key().public_numbers().n.to_bytes(256))}

    def sign(self, **claims: object) -> str:
        now = int(time.time())
        claims = {"iat": now, "nbf": now, "exp": now + 3600, "jti": str(uuid.uuid4()), **claims}
        message = ".".join(encode(json.dumps(part).encode()) for part in ({"alg": "PS256", "kid": self.kid}, claims))
        scheme = padding.PSS(padding.MGF1(hashes.SHA256()), 32)
        return f"{message}.{encode(self.key.sign(message.encode(), scheme, hashes.SHA256()))}"


def openadr(name: str, content: str) -> str:
    energy = "http://docs.oasis-open.org/ns/energyinterop/201110"
    namespaces = f'xmlns="http://openadr.org/oadr-2.0b/2012/07" xmlns:ei="{energy}" xmlns:p="{energy}/payloads"'
    message = f'<{name} ei:schemaVersion="2.0b">{content}<ei:venID>ven-1</ei:venID></{name}>'
    return f'<?xml version="1.0" encoding="UTF-8"?><oadrPayload {namespaces}><oadrSignedObject>{message}</oadrSignedObject></oadrPayload>'


def request(line: str, headers: dict[str, str], body: str = "") -> str:
    headers = {"Host": "localhost", **headers, **({"Content-Length": str(len(body))} if body else {})}
    return f"{line} HTTP/1.1\r\n" + "".join(f"{name}: {value}\r\n" for name, value in headers.items()) + f"\r\n{body}"


@dataclass(frozen=True)
class Mixed(Workload):
    def write(self, root: Path) -> None:
        """Writes the origin's answers, the requests for wrk, and both parties' public keys."""
        recipient, holder = Signer("recipient"), Signer("holder")
        (root.parent / "jwks.json").write_text(json.dumps({"keys": [recipient.jwk(), holder.jwk()]}))
        (root / "poll").write_text(openadr("oadrResponse", "<ei:eiResponse><ei:responseCode>200</ei:responseCode><p:requestID/></ei:eiResponse>"))
        poll = request(f"POST {POLL_PATH}", {"Content-Type": "application/xml"}, openadr("oadrPoll", ""))
        rounds: list[list[str]] = [[] for _ in range(FLOWS + 2 * SPACING)]
        for flow in range(FLOWS):
            push, exchange, token = self.flow(root, flow, recipient, holder)
            rounds[flow] += [push, *[poll] * POLLS]
            rounds[flow + SPACING].append(exchange)
            for call in range(DATA_CALLS):
                headers = {**HEADERS, "Authorization": f"Bearer {token}", "x-fapi-interaction-id": str(uuid.uuid4())}
                path = USUAL.path((flow * DATA_CALLS + call) % USUAL.points)
                rounds[flow + 2 * SPACING].append(request(f"GET {path}?{USUAL.query}", headers))
        (root.parent / "mixed.requests").write_bytes("".join(f"{text}|" for texts in rounds for text in texts).encode())

    def flow(self, root: Path, flow: int, recipient: Signer, holder: Signer) -> tuple[str, str, str]:
        """Its pushed request, its exchange of the code, and its access token."""
        verifier, nonce, token = (encode(uuid.uuid4().bytes * 2) for _ in range(3))
        issuer = "https://localhost"

        def authenticated(fields: str) -> str:
            assertion = recipient.sign(iss="app", sub="app", aud=issuer)
            return f"{fields}&client_assertion_type=urn:ietf:params:oauth:client-assertion-type:jwt-bearer&client_assertion={assertion}"

        pushed = recipient.sign(
            aud=issuer, client_id="app", response_type="code", response_mode="jwt", redirect_uri=REDIRECT, scope=SCOPE, nonce=nonce,
            code_challenge=encode(hashlib.sha256(verifier.encode()).digest()), code_challenge_method="S256",
        )
        tokens = {"access_token": token, "token_type": "Bearer", "expires_in": 600, "scope": SCOPE, "cdr_arrangement_id": str(uuid.uuid4())}
        tokens["id_token"] = holder.sign(iss=issuer, sub=f"customer-{flow}", aud="app", nonce=nonce)
        (root / f"par-{flow}").write_text(json.dumps({"request_uri": f"urn:request:{flow}", "expires_in": 60}))
        (root / f"token-{flow}").write_text(json.dumps(tokens))
        grant = f"grant_type=authorization_code&code={uuid.uuid4()}&code_verifier={verifier}&redirect_uri={REDIRECT}"
        push = request(f"POST /par?flow={flow}", FORM, authenticated(f"request={pushed}"))
        return push, request(f"POST /token?flow={flow}", FORM, authenticated(grant)), token

    def script(self) -> str:
        return f"""
local requests, sent = {{}}, -1
init = function()
  for text in io.open("mixed.requests", "rb"):read("*a"):gmatch("([^|]+)|") do requests[#requests + 1] = text end
end
-- wrk asks for one request to check it, and does not send that one.
request = function()
  sent = sent + 1
  return requests[math.max(sent - 1, 0) % #requests + 1]
end
{WRK_DONE}"""


MIXED = Mixed("mixed", "consent flows, CDR data calls and OpenADR 2.0b polls")

# nginx serves no file to a POST, so each is turned into a GET.
MIXED_ORIGIN = f"""
    location = /par {{ error_page 418 =201 /par-$arg_flow; return 418; }}
    location = /token {{ error_page 418 =200 /token-$arg_flow; return 418; }}
    location ~ ^/token- {{ add_header Cache-Control no-store; }}
    location = {POLL_PATH} {{ error_page 418 =200 /poll; return 418; }}
    location = /poll {{ default_type application/xml; }}"""
