"""Every change that the interpreter needs in valid VBA. They are made in memory, never in a built file."""

import re

_ENUMS = "WebStatusCode|WebMethod|WebFormat|UrlEncodingMode|web_WinHttpRequestOption"

SYNTAX = [
    # The header of an exported class, and attributes inside procedures.
    (r"(?s)\AVERSION 1\.0 CLASS.*?\nEND\n", ""),
    (r"(?m)^Attribute .*\n", ""),
    (r"Then:", "Then"),
    (r"(?m)^(#Const [^']*?)\s*'.*$", r"\1"),
    (r"\) As Byte\(\)", ") As Variant"),
]

FOR_XLWINGS = [
    # Names qualified by their library, module or enum, and enums as types.
    (rf"\b(VBA|WebHelpers|{_ENUMS})\.(?=\w)", ""),
    (rf"As ({_ENUMS})\b", "As Long"),
    # A class with a default member. Windows' own dictionary, which that class wraps, stands in.
    (r"Dim (\w+) As New Dictionary", r"Dim \1 As Object: Set \1 = New Dictionary"),
    (r"New Dictionary", 'CreateObject("Scripting.Dictionary")'),
    (r"As (Dictionary|IWebAuthenticator)\b", "As Object"),
    (r'Data\("actions"\)', 'Data.Item("actions")'),
    (r"If (enableAutoProxy|insecure|followRedirects) <> False", r"If CBool(\1)"),
    (r"(?m)^(\s*)Mid\$\((\w+), (\w+) \+ 1, \w+\) = (.+)$", r"\1\2 = Left$(\2, \3) & \4"),
    # Byte arrays, and calls into the operating system.
    (r"bodyBytes = Http\.ResponseBody", ""),
    (r"web_UTF8ToUni\(bodyBytes\)", "Http.ResponseText"),
    (r"Me\.Body = StringToAnsiBytes\(Me\.Content\)", ""),
    (r"(?s)(Public Function ExecuteInShell\(.*?\n).*?(?=End Function)", r"\1Pc.Shell web_Command\n"),
    # Fitting to text needs fonts.
    (r"(?m)^.*\.AutoFit$", ""),
]

FILES = [
    (r"(?m)^\s*Open (.+) For (?:Output|Binary Access Write) As #\w+$", r"Pc.OpenFile \1"),
    (r"(?m)^\s*(?:Print #\w+,|Put #\w+, 1,) ([\w.]+);?$", r"Pc.WriteFile \1"),
    (r"(?m)^\s*Open (\w+) For Binary Access Read As #\w+$", r"Pc.OpenToRead \1"),
    (r"(?m)^\s*Get #\w+, 1, (\w+)$", r"\1 = Pc.ReadFile(Len(\1))"),
    (r"(?m)^\s*Close #\w+$", ""),
    (r"(?m)^\s*Kill (\w+)$", r"Pc.KillFile \1"),
    (r"Dim bytes\(\) As Byte", "Dim bytes As Variant"),
    # The interpreter cannot assign a user-defined type.
    (r"(\w+) = ExecuteInShell\((\w+)\)", r"\1.Output = Pc.Shell(\2): \1.ExitCode = Pc.ExitCode"),
]


def rewritten(name, source, to_run=True):
    """The project's own modules need only their file and shell statements replaced."""
    theirs = FOR_XLWINGS if to_run and not name.startswith("Locoplan") else []
    source = source.replace("\r\n", "\n")
    for pattern, replacement in SYNTAX + theirs + FILES:
        source = re.sub(pattern, replacement, source)
    return source
