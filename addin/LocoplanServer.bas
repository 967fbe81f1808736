Attribute VB_Name = "LocoplanServer"
' The server's address and token, which are kept in the user's own settings, and the call itself.
Option Explicit
Option Private Module

Private Const SETTINGS_APP As String = "locoplan"
Private Const SETTINGS_SECTION As String = "server"

Private timesStopped As Long

Public Function ServerAddress() As String
    ServerAddress = GetSetting(SETTINGS_APP, SETTINGS_SECTION, "address", "")
    If ServerAddress = "" Then ServerAddress = BUILT_IN_ADDRESS
End Function

' A token goes only to the address that it was typed for.
Private Function ServerToken() As String
    If GetSetting(SETTINGS_APP, SETTINGS_SECTION, "tokenAddress", "") = ServerAddress() Then
        ServerToken = GetSetting(SETTINGS_APP, SETTINGS_SECTION, "token", "")
    End If
End Function

' False if the user cancels.
Public Function AskForServer() As Boolean
    Dim url As String
    Dim token As String

    url = Trim$(InputBox(Say("ask_address"), ADDIN_TITLE, ServerAddress()))
    If url = "" Then Exit Function
    If InStr(url, "://") = 0 Then url = "http://" & url
    If Right$(url, 1) = "/" Then url = Left$(url, Len(url) - 1)
    If Not IsAddress(url) Then Refuse Say("bad_address")
    token = Trim$(InputBox(Say("ask_token"), ADDIN_TITLE, ""))
    If token Like "*[! -~]*" Then Refuse Say("bad_token")

    ' The built-in address is not saved, so that the next add-in's own address takes over from it.
    If url = BUILT_IN_ADDRESS Then
        SaveSetting SETTINGS_APP, SETTINGS_SECTION, "address", ""
    Else
        SaveSetting SETTINGS_APP, SETTINGS_SECTION, "address", url
    End If
    If token <> "" Then
        SaveSetting SETTINGS_APP, SETTINGS_SECTION, "token", token
        SaveSetting SETTINGS_APP, SETTINGS_SECTION, "tokenAddress", url
    End If
    AskForServer = True
End Function

Private Function IsAddress(ByVal url As String) As Boolean
    If LCase$(url) Like "http://?*" Or LCase$(url) Like "https://?*" Then IsAddress = IsPlain(url)
End Function

' On macOS the address ends up inside a shell command.
Private Function IsPlain(ByVal url As String) As Boolean
    IsPlain = Not (Replace(Replace(url, "[", ""), "]", "") Like "*[!A-Za-z0-9._~%:/-]*")
End Function

Public Sub StopWaiting()
    timesStopped = timesStopped + 1
End Sub

' Holds the answer until the user has left the cell that they are editing.
Public Sub WaitForExcel()
    Dim stoppedBefore As Long

    stoppedBefore = timesStopped
    ' Esc is how one leaves a cell, so here it must not end the command.
    On Error Resume Next
    Do Until TakesChanges() Or timesStopped <> stoppedBefore
        DoEvents
    Loop
    On Error GoTo 0
    If timesStopped <> stoppedBefore Then Err.Raise 18
End Sub

' The body of a 200 answer. Anything else is refused with a sentence.
Public Function CallServer(ByVal route As String, ByVal body As String, ByVal seconds As Long, _
        ByVal statusText As String, ByVal firstCall As Boolean) As String
    Dim client As WebClient
    Dim request As WebRequest
    Dim token As String
    Dim content As String
    Dim code As Long

    If Left$(route, 1) <> "/" Or Not IsPlain(route) Then Refuse Say("not_locoplan", ServerAddress())
    Set client = New WebClient
    client.BaseUrl = ServerAddress() & route
    client.TimeoutMs = seconds * 1000
    client.followRedirects = False

    Set request = New WebRequest
    request.Method = HttpPost
    request.Body = body
    request.ResponseFormat = PlainText
    request.Accept = "application/json"
    request.AddHeader "X-Locoplan-Addin", ADDIN_VERSION
    request.AddHeader "Accept-Language", ExcelLanguage()
    token = ServerToken()
    #If Mac Then
        ' The header goes to curl between single quotes.
        token = Replace(token, "'", "'\''")
    #End If
    If token <> "" Then request.AddHeader "Authorization", "Bearer " & token

    code = Exchange(client, request, statusText, content)
    Select Case code
    Case 200
        CallServer = content
    Case 0, 408, 502, 504
        If firstCall Then Refuse Say("unreachable", ServerAddress()) & Aside(code, content)
        Refuse Say("no_answer", ServerAddress()) & Aside(code, content)
    Case 401
        Refuse Say("wrong_token")
    Case 429, 503
        Refuse Say("busy")
    Case 300 To 399, 404, 405, 501
        Refuse Say("not_locoplan", ServerAddress())
    Case Else
        ' The server's own refusals are a sentence, and a proxy's are a web page.
        If content = "" Or Len(content) > 1000 Or Left$(LTrim$(content), 1) Like "[<{]" Then
            Refuse Say("server_refused", CStr(code))
        End If
        Refuse content
    End Select
End Function

' What the system said, such as that a certificate is not trusted.
Private Function Aside(ByVal code As Long, ByVal content As String) As String
    If code = 0 And content <> "" Then Aside = vbNewLine & vbNewLine & "(" & content & ")"
End Function

' The HTTP status with the body in content, or 0 with the system's reason in content.
Private Function Exchange(ByVal client As WebClient, ByVal request As WebRequest, _
        ByVal statusText As String, ByRef content As String) As Long
    On Error GoTo NoAnswer
    #If Mac Then
        ' Excel draws nothing while curl runs, so the status bar is drawn first.
        DoEvents
        Exchange = Curl(client.PrepareCurlRequest(request), content)
    #Else
        Dim http As Object
        Dim started As Date
        Dim stoppedBefore As Long

        started = Now
        stoppedBefore = timesStopped
        Set http = client.PrepareHttpRequest(request)
        http.Send request.Body
        Do Until http.WaitForResponse(1)
            ShowStatus statusText & " " & DateDiff("s", started, Now) & " s"
            DoEvents
            If timesStopped <> stoppedBefore Then Err.Raise 18
        Loop
        Exchange = http.Status
        content = http.ResponseText
    #End If
    Exit Function
NoAnswer:
    If Err.Number = 18 Then Err.Raise 18
    content = Trim$(Replace(Replace(Err.Description, vbCr, ""), vbLf, " "))
    Exchange = 0
End Function

#If Mac Then
' xlwings would read the answer from a pipe, 49 bytes at a time, and copy all that it has each time.
' So its command is changed to put the answer in a file, and to print only the status or the failure.
Private Function Curl(ByVal prepared As String, ByRef content As String) As Long
    Dim outcome As ShellResult
    Dim fileName As String
    Dim target As String
    Dim curlLine As String

    fileName = "locoplan-" & CreateGUID() & ".txt"
    target = """$HOME/" & fileName & """"
    ' curl may make no file for an empty answer.
    curlLine = "touch " & target & " && curl -sS --stderr - -w '\n%{http_code}' -o " & target _
        & Mid$(prepared, Len("curl -i") + 1)
    outcome = ExecuteInShell(curlLine)
    content = FromUtf8(TakeTemporary(fileName))
    If outcome.ExitCode = 0 Then
        Curl = Val(Right$(outcome.Output, 3))
    Else
        content = Split(outcome.Output & vbLf, vbLf)(0)
        ' The command ends in the name of the request's file, which it removes only after a success.
        RemoveFile Mid$(prepared, InStrRev(prepared, " ") + 1)
    End If
End Function

' The output of curl arrives one byte to a letter. Long answers are actions, which are ASCII already.
Private Function FromUtf8(ByVal raw As String) As String
    Dim place As Long
    Dim lead As Long

    If Len(raw) > 4000 Then
        FromUtf8 = raw
        Exit Function
    End If
    place = 1
    Do While place <= Len(raw)
        lead = Asc(Mid$(raw, place, 1))
        If lead >= 194 And lead <= 223 And place < Len(raw) Then
            FromUtf8 = FromUtf8 & ChrW$((lead And 31) * 64 + (Asc(Mid$(raw, place + 1, 1)) And 63))
            place = place + 2
        Else
            FromUtf8 = FromUtf8 & Mid$(raw, place, 1)
            place = place + 1
        End If
    Loop
End Function
#End If
