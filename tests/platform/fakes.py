"""A scripted stand-in for Adobe, behind httpx.MockTransport."""

import httpx

from schemasync.platform import Credentials, connect

SECRET = "p8e-Zq3/kW+v7Lr2Xn9TbY5cHd1Jf6Ms"
CREDENTIALS = Credentials(
    client_id="client", client_secret=SECRET, org_id="ORG@AdobeOrg", base_url="http://127.0.0.1:1"
)
ID = "https://ns.adobe.com/acme/schemas/abc"
DOCUMENT = {"$id": ID, "title": "Members"}


def token(number):
    return f"eyJ{number}hbGciOiJSUzI1NiJ9.payload.signature"


def reply(status, body=None, **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    if isinstance(body, str):
        return httpx.Response(status, text=body, headers=headers)
    return httpx.Response(status, json=body, headers=headers)


def registry_error(code, detail="Refused", **report):
    status = int(code[-3:])
    report = {"registryRequestId": "request-1", "detailed-message": detail, **report}
    kind = f"http://ns.adobe.com/aep/errors/{code}"
    return reply(status, {"type": kind, "title": "Error", "status": status, "report": report, "detail": detail})


def page(results, cursor=None):
    return {"results": results, "_page": {"next": cursor, "count": len(results)}, "_links": {"next": None}}


class Adobe:
    """Answers API calls from a script whose last entry repeats.

    An entry is a response, JSON for a 200, an exception to raise, or a function from the request to one of those.
    `tokens` is such a script for the token call.
    """

    def __init__(self, *script, tokens=None, credentials=CREDENTIALS, **options):
        self.requests, self.token_requests, self.notices, self.waits = [], [], [], []
        self._script = list(script)
        self._tokens = list(tokens or [self.issue_token])
        options = {"notify": self.notices.append, "sleep": self.waits.append, **options}
        self.sandbox = connect(credentials, "dev", transport=httpx.MockTransport(self._answer), **options)
        self.registry, self.catalog, self.mappers = self.sandbox.registry, self.sandbox.catalog, self.sandbox.mappers

    def issue_token(self, request):
        return {"access_token": token(len(self.token_requests)), "token_type": "bearer", "expires_in": 86399}

    def sent(self, parameter):
        return [request.url.params.get(parameter) for request in self.requests]

    def _answer(self, request):
        for_token = request.url.path == "/ims/token/v3"
        (self.token_requests if for_token else self.requests).append(request)
        script = self._tokens if for_token else self._script
        entry = script.pop(0) if len(script) > 1 else script[0]
        if callable(entry):
            entry = entry(request)
        if isinstance(entry, Exception):
            raise entry
        if isinstance(entry, httpx.Response):
            return httpx.Response(entry.status_code, headers=entry.headers, content=entry.content)
        return httpx.Response(200, json=entry)
