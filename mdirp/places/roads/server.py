"""Asking an OSRM server: politely, with time-outs, and nowhere but at the address given."""

import ipaddress
import json
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

from mdirp.errors import InputError
from mdirp.version import __version__
from mdirp.wording import quoted

Position = tuple[float, float]
"""Longitude and latitude."""

TIMEOUT_SECONDS = 30.0
WAITS = (1.0, 2.0, 4.0)
"""Seconds before each new try, unless the server asks for longer."""
_LONGEST_WAIT = 60
_MOST_BYTES = 100 * 2**20
_OUR_OPTIONS = {"annotations", "sources", "destinations", "overview", "geometries", "steps", "alternatives"}
_OUR_OPTIONS |= {"bearings", "radiuses", "hints", "approaches", "waypoints", "number", "continue_straight"}
"""A pasted request's options belong to its own positions. Anything else, such as a key, is kept."""
_SERVICE = re.compile(r"/(?:table|route|nearest)/v1(?:/([^/]+).*)?$")


class TooBigError(InputError):
    """The server wants fewer sites in a request."""


class _TransientError(Exception):
    """A failure that a later try may not meet."""

    def __init__(self, what: str, wait: float = 0) -> None:
        super().__init__(what)
        self.wait = wait


class Server:
    def __init__(self, address: str) -> None:
        """The address is the server's root, or any of its services' URLs, whose profile is then kept."""
        address = address.strip()
        try:
            parts = urlsplit(address if "://" in address else f"http://{address}")
            is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            is_valid = False
        if not is_valid or re.search(r"[\s\\]", address):
            raise InputError(
                f"{quoted(address)} is not the address of a server. Write one like http://127.0.0.1:5000."
            )
        service = _SERVICE.search(path := parts.path.rstrip("/"))
        self._root = f"{parts.scheme}://{parts.netloc}{path[: service.start()] if service else path}"
        self._profile = (service and service[1]) or "driving"
        own = [pair for pair in parts.query.split("&") if pair.partition("=")[0] not in _OUR_OPTIONS]
        self._query = "&".join(own) if service else parts.query
        self._is_local = _is_loopback(parts.hostname or "")
        self._pause, self._has_answered = 0.0, False
        self.name = parts.netloc.rpartition("@")[2]
        """For messages, without a password or a key."""

    def refusal(self, what: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"The road server {self.name} {what}")

    def ask(self, service: str, positions: Sequence[Position], options: str) -> dict[str, Any]:
        """Return the server's answer, if its code is "Ok"."""
        where = ";".join(f"{lon:.6f},{lat:.6f}" for lon, lat in positions)
        url = f"{self._root}/{service}/v1/{self._profile}/{where}?{options}&{self._query}".rstrip("&")
        waits = list(WAITS)
        time.sleep(self._pause)
        while True:
            try:
                return self._understood(service, *self._get(url))
            except _TransientError as failure:
                if not waits or failure.wait > _LONGEST_WAIT:
                    raise self.refusal(f"{failure}. Try again later.") from None
                time.sleep(max(waits.pop(0), failure.wait))
                if isinstance(failure.__cause__, TimeoutError):
                    waits.clear()  # one more try is patience enough

    def _get(self, url: str) -> tuple[int, str, bytes]:
        """Return the status, the Retry-After header and the body."""
        import requests
        from urllib3.exceptions import HTTPError, ReadTimeoutError

        deadline, body = time.monotonic() + TIMEOUT_SECONDS, bytearray()
        try:
            with requests.Session() as session:
                session.trust_env = not self._is_local  # a proxy cannot reach this machine
                session.headers["User-Agent"] = f"mdirp/{__version__}"
                answer = session.get(url, timeout=TIMEOUT_SECONDS, allow_redirects=False, stream=True)
                self._has_answered = True
                while piece := answer.raw.read1(2**16, decode_content=True):
                    body += piece
                    if len(body) > _MOST_BYTES:
                        raise self.refusal("sends far more than was asked for. Check the address.")
                    if time.monotonic() > deadline:
                        raise TimeoutError
                return answer.status_code, answer.headers.get("Retry-After", ""), bytes(body)
        except (TimeoutError, requests.Timeout, ReadTimeoutError):
            raise _TransientError(f"did not answer within {TIMEOUT_SECONDS:g} seconds") from TimeoutError()
        except requests.exceptions.SSLError:
            raise self.refusal("has no certificate that can be trusted. Check https:// or http://.") from None
        except (OSError, ValueError, HTTPError) as error:
            if self._has_answered or "Connection aborted" in str(error):
                raise _TransientError("broke off its answer") from None
            raise self.refusal("cannot be reached. Check the address, and that it is running.") from None

    def _understood(self, service: str, status: int, retry_after: str, body: bytes) -> dict[str, Any]:
        if status == 429:
            self._pause = WAITS[0]
        if status in (408, 429, 500, 502, 503, 504):
            wait = _seconds_until(retry_after)
            raise _TransientError(f"{'is busy' if status == 429 else 'failed'} (HTTP {status})", wait)
        answer = {}
        with suppress(ValueError, TypeError, RecursionError):
            answer = dict(json.loads(body))
        code = answer.get("code")
        if code == "TooBig" or status in (413, 414, 431):
            raise self.refusal("takes too few sites at a time. Raise its --max-table-size.", TooBigError)
        if code == "Ok" and status == 200:
            return answer
        if 300 <= status < 400:
            raise self.refusal("points to another address, which is not followed. Give that one instead.")
        if status in (401, 403):
            raise self.refusal(f"turns the request away (HTTP {status}). Ask whoever runs it for access.")
        if code:
            said = quoted(answer.get("message") or code)
            raise self.refusal(
                f"answered {said}. Check that it has a {service} service, and the sites' region."
            )
        raise self.refusal(
            f"does not answer as OSRM's {service} service does (HTTP {status}). Check the address."
        )


def _seconds_until(retry_after: str) -> float:
    """Return the wait that a Retry-After header asks for, in seconds or as a date."""
    if retry_after.isdecimal():
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return 0
    return max(0, (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds())


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
