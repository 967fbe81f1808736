Attribute VB_Name = "LocoplanActions"
' Carries out the server's actions. They name each tab, so a position can never point at the wrong one.
Option Explicit
Option Private Module

Private Const BULK_MARK As String = ",""bulk"":["

' Gives the arguments of a "send" action, or Nothing when the command is over.
Public Function CarryOut(ByVal book As Workbook, ByVal reply As String, ByRef typed As String) As Collection
    Dim actions As Collection
    Dim action As Object
    Dim args As Collection
    Dim sheet As Worksheet
    Dim added As Worksheet
    Dim bulk() As String
    Dim func As String
    Dim flaw As String
    Dim cut As Long

    cut = InStr(reply, BULK_MARK)
    If Left$(reply, 11) <> "{""actions"":" Or cut = 0 Or Right$(reply, 2) <> "]}" Then
        Refuse Say("not_locoplan", ServerAddress())
    End If
    Set actions = ParseJson(Left$(reply, cut - 1) & "}").Item("actions")
    ' Bulk texts hold no quotes, so text number n is piece 2n + 1.
    bulk = Split(Mid$(reply, cut + Len(BULK_MARK)), """")

    For Each action In actions
        func = action.Item("func")
        Set args = action.Item("args")
        Select Case func
        Case "send"
            Set CarryOut = args
        Case "ask"
            typed = InputBox(args.Item(1), ADDIN_TITLE, args.Item(2))
            If Trim$(typed) = "" Then Exit For
        Case "alert"
            EndChanges
            ShowStatus False
            MsgBox args.Item(1), IIf(args.Item(4) = "info", vbInformation, vbExclamation), args.Item(2)
        Case "openWorkbook"
            OpenWorkbook bulk(2 * args.Item(1) + 1), args.Item(2)
        Case "copySheet"
            BeginChanges book
            CopySheet book, args.Item(1), args.Item(2)
        Case "newSheet"
            BeginChanges book
            Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count))
            sheet.Name = args.Item(1)
            Set added = sheet
        Case "useSheet"
            BeginChanges book
            Set sheet = book.Worksheets(CStr(args.Item(1)))
        Case "refill"
            RefillOrRemove sheet, sheet Is added, Unpacked(bulk(2 * args.Item(1) + 1)), args.Item(2), args.Item(3)
        Case "showAll"
            ShowAllRows sheet, False
        Case "write"
            PutValues sheet.Range(args.Item(1)), Unpacked(bulk(2 * args.Item(2) + 1))
        Case "show"
            EndChanges
            ShowCell book, args.Item(1), args.Item(2)
        Case "picture"
            flaw = FirstOf(flaw, Decorate(sheet, func, args, bulk(2 * args.Item(1) + 1)))
        Case Else
            flaw = FirstOf(flaw, Decorate(sheet, func, args, ""))
        End Select
    Next action
    EndChanges
    If flaw <> "" Then MsgBox Say("undecorated", flaw), vbExclamation, ADDIN_TITLE
End Function

' A new sheet that got no mark would count as the user's, and keep its name from every later run.
Private Sub RefillOrRemove(ByVal sheet As Worksheet, ByVal isNew As Boolean, ByRef grid As Variant, _
        ByVal headerRow As Long, ByVal lastRow As Long)
    Dim failure As Long
    Dim reason As String

    On Error GoTo Failed
    Refill sheet, grid, headerRow, lastRow
    Exit Sub
Failed:
    failure = Err.Number
    reason = Err.Description
    If isNew Then sheet.Delete
    Err.Raise failure, ADDIN_TITLE, reason
End Sub

Private Function FirstOf(ByVal earlier As String, ByVal later As String) As String
    If earlier <> "" Then FirstOf = earlier Else FirstOf = later
End Function

' "width~row~row", with "|" between cells. A cell is 'text, T, F, a number, or empty.
Private Function Unpacked(ByVal packed As String) As Variant
    Dim grid() As Variant
    Dim packedRows() As String
    Dim packedCells() As String
    Dim r As Long
    Dim c As Long

    packedRows = Split(packed, "~")
    ReDim grid(1 To UBound(packedRows), 1 To CLng(packedRows(0)))
    For r = 1 To UBound(packedRows)
        packedCells = Split(packedRows(r), "|")
        For c = 0 To UBound(packedCells)
            Select Case Left$(packedCells(c), 1)
            Case "'"
                grid(r, c + 1) = Unescaped(packedCells(c))
            Case "T", "F"
                grid(r, c + 1) = (packedCells(c) = "T")
            Case Is <> ""
                ' Val reads a decimal point whatever the regional settings.
                grid(r, c + 1) = Val(packedCells(c))
            End Select
        Next c
    Next r
    Unpacked = grid
End Function

Private Sub CopySheet(ByVal book As Workbook, ByVal tabName As String, ByVal copyName As String)
    Dim countBefore As Long

    countBefore = book.Sheets.Count
    book.Worksheets(tabName).Copy After:=book.Worksheets(tabName)
    ' Excel activates the copy. Its position is not certain where hidden tabs follow.
    If book.Sheets.Count = countBefore Or book.ActiveSheet.Name = tabName Then Err.Raise 1004
    book.ActiveSheet.Name = copyName
End Sub

Private Sub ShowCell(ByVal book As Workbook, ByVal tabName As String, ByVal cellAddress As String)
    ' Protection may forbid any of these, and the results are in place all the same.
    On Error Resume Next
    book.Activate
    With book.Worksheets(tabName)
        If .Visible <> xlSheetVisible Then .Visible = xlSheetVisible
        .Activate
        Application.Goto .Range(cellAddress)
    End With
End Sub

' The workbook opens as a new, unsaved one, so Save asks where it should go.
Private Sub OpenWorkbook(ByVal base64 As String, ByVal fileName As String)
    Dim filePath As String

    filePath = SaveTemporary(base64, fileName)
    Application.Workbooks.Add filePath
    RemoveFile filePath
End Sub
