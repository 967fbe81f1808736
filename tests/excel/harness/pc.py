"""What the VBA reaches outside Excel: HTTP, the user's settings, temporary files and, on a Mac, the shell."""

import base64
import http.client
import re
import shlex
from dataclasses import dataclass
from urllib.parse import urlsplit

from pyopenvba.interpreter._objects import VBAObject, member, method, setter
from pyopenvba.interpreter._values import EMPTY, VBAInt, error, to_text

_CANNOT_CONNECT = -2147012867
_TIMED_OUT = -2147012894


@dataclass
class Call:
    url: str
    headers: dict
    body: bytes
    seconds: float
    status: int = 0
    reply: bytes = b""

    @property
    def path(self):
        return urlsplit(self.url).path


class Pc(VBAObject):
    def __init__(self, mac):
        self.mac = mac
        self.settings = {}
        self.files = {}
        self.calls = []
        self.tamper = lambda call: None
        """Sees each finished call, and may change its status and reply or raise TimeoutError."""
        self.piped = 0
        """Bytes that came through the shell's pipe, which xlwings reads slowly."""
        self._exit_code = 0

    def exchange(self, call):
        target = urlsplit(call.url)
        assert target.hostname == "127.0.0.1", "tests call only their own server"
        self.calls.append(call)
        connection = http.client.HTTPConnection(target.hostname, target.port, timeout=call.seconds)
        try:
            connection.request("POST", target.path, call.body, call.headers)
            response = connection.getresponse()
            call.status, call.reply = response.status, response.read()
        finally:
            connection.close()
        self.tamper(call)

    def functions(self):
        """VBA's own functions that the interpreter lacks."""
        home = {"HOME": "/sandbox"} if self.mac else {"TEMP": "C:\\Users\\João\\Temp"}
        return {
            "getsetting": lambda *key: self.settings.get(key[:3], key[3]),
            "savesetting": lambda *entry: self.settings.update({entry[:3]: entry[3]}),
            "environ": home.__getitem__,
            "freefile": lambda: VBAInt(1, "Integer"),
            "lof": lambda handle: VBAInt(len(self.files[self._open]), "Long"),
        }

    @method
    def OpenToRead(self, path):
        if path not in self.files:
            raise error(53)
        self._open = path

    @method
    def ReadFile(self, count):
        return self.files[self._open][: int(count)].decode("latin-1")

    @method
    def OpenFile(self, path):
        self._open = to_text(path)
        self.files[self._open] = b""

    @method
    def WriteFile(self, content):
        self.files[self._open] += content.data if isinstance(content, _Bytes) else content.encode("ascii")

    @method
    def KillFile(self, path):
        if self.files.pop(path, None) is None:
            raise error(53)

    @member
    def ExitCode(self):
        return VBAInt(self._exit_code * 256, "Long")

    @method
    def Shell(self, command):
        """The two commands that the add-in runs on macOS, split as a shell would split them."""
        words = shlex.split(command.replace("'&& ", "' && "))
        self._exit_code = 0
        if words[0] == "cd":
            assert words[:5] == ["cd", "$HOME", "&&", "base64", "-D"]
            source, target = ("/sandbox" + words[words.index(flag) + 1][1:] for flag in "<>")
            self.files[target] = base64.b64decode(self.files[source], validate=True)
            return ""
        output = self._curl(words)
        self.piped += len(output)
        return output

    def _curl(self, words):
        """Version 0.1 of the add-in takes the answer from the pipe, and later ones from a file."""
        if words[0] == "touch":
            self.files[words[1].replace("$HOME", "/sandbox")] = b""
            words = words[3:]
        assert words[:2] in (["curl", "-i"], ["curl", "-sS"]) and words[-3:-1] == ["&&", "rm"]
        pairs = list(zip(words[2:-4:2], words[3:-4:2], strict=True))
        options = dict(pairs)
        headers = dict(value.split(": ", 1) for flag, value in pairs if flag == "-H")
        assert re.fullmatch(r"\d+", options["--max-time"]), "a decimal comma would stop curl"
        call = Call(words[-4], headers, self.files[options["-d"][1:]], int(options["--max-time"]))
        try:
            self.exchange(call)
        except OSError as failure:
            self._exit_code = 28 if isinstance(failure, TimeoutError) else 7
            return f"curl: ({self._exit_code}) Failed\n\n000" if options.get("--stderr") == "-" else ""
        del self.files[words[-1]]
        if "-o" not in options:
            return (b"HTTP/1.1 %d -\r\nServer: test\r\n\r\n%s" % (call.status, call.reply)).decode("latin-1")
        self.files[options["-o"].replace("$HOME", "/sandbox")] = call.reply
        return options["-w"].replace("\\n", "\n").replace("%{http_code}", str(call.status))

    def create(self, name):
        assert not self.mac, f"macOS has no {name}"
        return {"WinHttp.WinHttpRequest.5.1": WinHttpRequest, "MSXML2.DOMDocument": _Decoder}[name](self)


class WinHttpRequest(VBAObject):
    """As on Windows, the answer is not there at the first look, and failures surface while waiting."""

    def __init__(self, pc):
        self._pc = pc
        self._looked = False

    @method
    def Open(self, verb, url, asynchronous):
        assert verb == "POST"
        self._call = Call(url, {}, b"", 0)

    @method
    def SetTimeouts(self, resolve, connect, send, receive):
        self._call.seconds = int(receive) / 1000

    @method
    def SetProxy(self, setting, server, bypass):
        return EMPTY

    @member
    def Option(self, index):
        return EMPTY

    @setter("Option")
    def _set_option(self, index, value):
        pass

    @method
    def SetRequestHeader(self, name, value):
        self._call.headers[name] = to_text(value)

    @method
    def Send(self, body):
        self._call.body = body.encode("utf-8")

    @method
    def WaitForResponse(self, seconds):
        if self._looked:
            return True
        self._looked = True
        try:
            self._pc.exchange(self._call)
        except TimeoutError:
            raise error(_TIMED_OUT, "The operation timed out\r\n") from None
        except OSError:
            raise error(
                _CANNOT_CONNECT, "A connection with the server could not be established\r\n"
            ) from None
        return False

    @method
    def GetAllResponseHeaders(self):
        return "Server: test\r\n"

    @member
    def Status(self):
        return VBAInt(self._call.status, "Long")

    @member
    def StatusText(self):
        return "-"

    @member
    def ResponseText(self):
        return self._call.reply.decode("utf-8")

    @member
    def ResponseBody(self):
        return self._call.reply.decode("utf-8")


class _Bytes(str):
    """A byte array, carried whole."""

    data = b""


class _Decoder(VBAObject):
    """An MSXML document and its one element."""

    def __init__(self, pc):
        pass

    @method
    def createElement(self, name):
        return self

    @setter("DataType")
    def _set_type(self, value):
        assert value == "bin.base64"

    @setter("Text")
    def _set_text(self, value):
        self._bytes = _Bytes()
        self._bytes.data = base64.b64decode(value, validate=True)

    @member
    def nodeTypedValue(self):
        return self._bytes
