import socket

import pytest
from pyopenvba import ExcelFile

from locoplan.excel.addin import build_addin
from locoplan.web import protocol
from locoplan.web.access import Access
from locoplan.web.answer import Refusal
from locoplan.web.options import Options
from tests.web import books
from tests.web.conftest import TOKEN

POSTS = [*protocol.ROUTES, *protocol.QUICK_ROUTES, "/api/solve", "/api/compare", "/page/run", "/page/stop"]


@pytest.mark.parametrize("route", POSTS)
def test_every_post_needs_the_token(server, route):
    for wrong in (None, "Bearer", "Bearer wrong", f"Bearer {TOKEN}x", "Bearer çã", f"Basic {TOKEN}", TOKEN):
        reply = server.post(route, b"{}", {"Authorization": wrong})
        assert reply.status == 401
        assert reply.headers["WWW-Authenticate"].startswith("Bearer")
    assert server.post(route, b"{}", {"Authorization": f"bearer {TOKEN}"}).status != 401


def test_a_large_body_without_the_token_still_hears_why(server):
    reply = server.post("/optimize", bytes(1_900_000), {"Authorization": None, "Accept-Language": "pt-BR"})
    assert reply.status == 401
    assert reply.text.startswith("O token está faltando")


@pytest.mark.parametrize("path", ["/health", "/", "/static/page.js", "/template.xlsx", "/locoplan.xlam"])
def test_health_and_the_page_need_no_token_and_never_hold_it(server, path):
    reply = server.get(path, {"Authorization": None})
    assert reply.status == 200
    assert TOKEN.encode() not in reply.body


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "evil.example"},
        {"Host": "localhost.evil.example:8000"},
        {"Host": "127.0.0.1.evil.example"},
        {"Host": "evil.example@localhost"},
        {"Host": "evil.example", "Origin": "http://evil.example", "Sec-Fetch-Site": "same-origin"},
        {"Origin": "https://evil.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_another_site_cannot_drive_a_server_on_a_dispatchers_pc(open_server, headers):
    reply = open_server.post("/api/solve", books.as_file(books.small()), headers)
    assert reply.status == 403
    assert "Access-Control-Allow-Origin" not in reply.headers
    assert "evil" not in reply.text


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "LOCALHOST", "[::1]"])
def test_the_servers_own_page_can(open_server, host):
    host = f"{host}:{open_server.port}"
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert open_server.post("/api/solve", books.as_file(books.small()), headers).status == 200


def test_a_served_addin_has_the_servers_address_whatever_the_headers_say(server, tmp_path):
    def modules_in(addin):
        (path := tmp_path / "locoplan.xlam").write_bytes(addin)
        with ExcelFile(path) as opened:
            return "\n".join(opened.vba_modules().values())

    assert server.get("/locoplan.xlam", {"Host": "evil.example"}).status == 403
    forged = {"Host": "localhost:1", "X-Forwarded-Host": "evil.example", "Forwarded": "host=evil.example"}
    served = modules_in(server.get("/locoplan.xlam", forged).body)
    assert served == modules_in(build_addin(server.url))
    assert f'"{server.url}"' in served
    assert TOKEN not in served


def test_a_load_balancers_probe_may_use_any_name(server):
    assert server.get("/health", {"Host": "pool-7", "Authorization": None}).status == 200


def test_on_the_network_a_forged_host_never_becomes_the_addins_address():
    access = Access(Options(token="t"), "0.0.0.0", 8000)
    own = f"http://{socket.gethostname()}:8000"
    for forged in ("evil.example", f"{socket.gethostname()}.evil.example", "203.0.113.9:8000", '"', None):
        assert access.own_url(forged) == own
    assert access.own_url("127.0.0.1:9") == "http://127.0.0.1:8000"
    assert Access(Options(token="t"), "::1", 8000).own_url("evil.example") == "http://[::1]:8000"


def test_behind_a_proxy_the_public_address_is_the_only_other_name():
    access = Access(Options(token="t", url="https://Rail.example:443/plan"), "127.0.0.1", 8000)
    access.check_host("rail.example")
    access.check_origin("https://rail.example", "127.0.0.1:8000", None)
    assert access.own_url("localhost") == "https://Rail.example:443/plan"
    with pytest.raises(Refusal):
        access.check_host("evil.example")
    with pytest.raises(Refusal):
        access.check_origin("https://rail.example.evil.example", "rail.example", "cross-site")
