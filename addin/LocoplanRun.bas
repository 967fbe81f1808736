Attribute VB_Name = "LocoplanRun"
' One click: describe the workbook, carry out the server's actions, and call again while it asks.
Option Explicit
Option Private Module

Private Const FIRST_ROUTE As String = "/addin"
Private Const FIRST_WAIT As Long = 20
Private Const MOST_CALLS As Long = 20
Private Const USER_INTERRUPT As Long = 18

Private busy As Boolean

Public Sub RunCommand(ByVal wish As String, ByVal needsBook As Boolean)
    Dim statusBefore As String
    Dim failure As Long
    Dim reason As String
    Dim halfDone As Boolean

    ' Excel takes clicks while an earlier one waits for the server.
    If busy Then
        If MsgBox(Say("still_working"), vbYesNo + vbQuestion + vbDefaultButton2, ADDIN_TITLE) = vbYes Then
            StopWaiting
            ShowStatus False
            busy = False
        End If
        Exit Sub
    End If

    busy = True
    ' Should Excel refuse these, as it may in Protected View, the command still gives its own sentence.
    On Error Resume Next
    statusBefore = OthersStatus()
    Application.EnableCancelKey = xlErrorHandler
    On Error GoTo Failed
    Converse wish, needsBook
Finish:
    On Error Resume Next
    halfDone = IsChanging()
    EndChanges
    If statusBefore <> "" Then ShowStatus statusBefore Else ShowStatus False
    Application.EnableCancelKey = xlInterrupt
    busy = False
    If failure = REFUSED Then
        MsgBox reason, vbExclamation, ADDIN_TITLE
    ElseIf halfDone Then
        MsgBox Say("half_done", reason), vbCritical, ADDIN_TITLE
    ElseIf failure <> 0 And failure <> USER_INTERRUPT Then
        MsgBox Say("failed", reason), vbCritical, ADDIN_TITLE
    End If
    Exit Sub
Failed:
    failure = Err.Number
    reason = Err.Description
    Resume Finish
End Sub

Private Sub Converse(ByVal wish As String, ByVal needsBook As Boolean)
    Dim book As Workbook
    Dim wanted As Collection
    Dim readings As Collection
    Dim sendArgs As Collection
    Dim route As String
    Dim statusText As String
    Dim typed As String
    Dim sent As String
    Dim reply As String
    Dim seconds As Long
    Dim mostCells As Long
    Dim callNumber As Long
    Dim canWait As Boolean

    If needsBook Then
        Set book = Application.ActiveWorkbook
        If book Is Nothing Then Refuse Say("no_workbook")
    End If
    If wish = "connect" Then
        If Not AskForServer() Then Exit Sub
    End If

    ' No cell is being edited at a click, so an Excel that refuses now would be waited for without end.
    canWait = TakesChanges()
    route = FIRST_ROUTE
    seconds = FIRST_WAIT
    statusText = Say("calling")
    Set wanted = New Collection
    For callNumber = 1 To MOST_CALLS
        ShowStatus statusText
        ' In manual calculation mode, formulas hold the values of their last calculation.
        If wanted.Count > 0 Then Application.Calculate
        Set readings = New Collection
        sent = DescribeTabs(book, wanted, mostCells, readings)
        reply = CallServer(route, RequestBody(book, wish, typed, sent), seconds, statusText, callNumber = 1)
        If canWait Then WaitForExcel
        If needsBook Then RequireUnchanged book, wanted, mostCells, readings, sent
        Set sendArgs = CarryOut(book, reply, typed)
        If sendArgs Is Nothing Then Exit Sub
        route = sendArgs.Item(1)
        wish = sendArgs.Item(2)
        seconds = sendArgs.Item(3)
        statusText = sendArgs.Item(4)
        Set wanted = sendArgs.Item(5)
        mostCells = sendArgs.Item(6)
    Next callNumber
    Refuse Say("not_locoplan", ServerAddress())
End Sub

Private Function RequestBody(ByVal book As Workbook, ByVal wish As String, ByVal typed As String, _
        ByVal tabsJson As String) As String
    RequestBody = "{""client"":""locoplan"",""version"":" & Quoted(ADDIN_VERSION) _
        & ",""command"":" & Quoted(wish) & ",""answer"":" & Quoted(typed) _
        & ",""language"":" & Quoted(ExcelLanguage()) & ",""clock"":" & Quoted(ClockText()) _
        & ",""row"":" & SelectedRow(book) _
        & ",""book"":" & DescribeBook(book) & ",""sheets"":" & tabsJson & "}"
End Function

' Format would put in the PC's own separators.
Private Function ClockText() As String
    Dim moment As Date

    moment = Now
    ClockText = Year(moment) & "-" & TwoDigits(Month(moment)) & "-" & TwoDigits(Day(moment)) _
        & " " & TwoDigits(Hour(moment)) & ":" & TwoDigits(Minute(moment))
End Function

Private Function TwoDigits(ByVal number As Long) As String
    TwoDigits = Right$("0" & number, 2)
End Function

' From 0. A chart sheet has no active cell.
Private Function SelectedRow(ByVal book As Workbook) As Long
    SelectedRow = -1
    If book Is Nothing Then Exit Function
    On Error Resume Next
    SelectedRow = Application.ActiveCell.Row - 1
End Function

' The actions were worked out for what was sent, and a macro's changes cannot be undone.
Private Sub RequireUnchanged(ByVal book As Workbook, ByVal wanted As Collection, ByVal mostCells As Long, _
        ByVal readings As Collection, ByVal sent As String)
    Dim candidate As Workbook

    For Each candidate In Application.Workbooks
        If candidate Is book Then
            ' The user may have turned to another workbook, and what follows is about this one.
            book.Activate
            If wanted.Count > 0 And Application.Calculation = xlCalculationManual Then Application.Calculate
            If DescribeTabs(book, wanted, mostCells, readings) <> sent Then Refuse Say("changed")
            Exit Sub
        End If
    Next candidate
    Refuse Say("closed")
End Sub
