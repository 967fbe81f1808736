Attribute VB_Name = "LocoplanClock"
' Tells a clock that ticked from an edit. Cells are read before and after the wait, and the first reading is kept
' in readings. In the second, a formula that only followed the clock gives its first value again.
Option Explicit
Option Private Module

Private Const SECOND_IN_DAYS As Double = 1 / 86400

' No plan is made from the title of a tab, so there any formula may change its value.
Public Function SteadyTitle(ByVal sheet As Worksheet, ByVal readings As Collection) As Variant
    Dim earlier As Variant
    Dim corner As Range

    Set corner = sheet.Cells(1, 1)
    SteadyTitle = corner.Value2
    If Not corner.HasFormula Then Exit Function
    earlier = FirstReading(readings, "title:" & sheet.Name)
    If IsEmpty(earlier) Then
        readings.Add Array(corner.Value2), "title:" & sheet.Name
    Else
        SteadyTitle = earlier(0)
    End If
End Function

Public Function SteadyValues(ByVal area As Range, ByVal wanted As Collection, ByVal readings As Collection) As Variant
    Dim earlier As Variant
    Dim grid As Variant
    Dim key As String

    grid = area.Value2
    key = area.Address & ":" & area.Worksheet.Name
    earlier = FirstReading(readings, key)
    If Not IsEmpty(earlier) Then
        UndoTicks area, wanted, grid, earlier(0), earlier(1), CDbl(Now) - earlier(2) + 2 * SECOND_IN_DAYS
    ElseIf IsNull(area.HasFormula) Or area.HasFormula Then
        readings.Add Array(grid, FormulasOf(area), CDbl(Now)), key
    End If
    SteadyValues = grid
End Function

' Empty if there is none.
Private Function FirstReading(ByVal readings As Collection, ByVal key As String) As Variant
    On Error Resume Next
    FirstReading = readings.Item(key)
End Function

' Empty where protection hides them.
Private Function FormulasOf(ByVal area As Range) As Variant
    On Error Resume Next
    FormulasOf = area.Formula
End Function

' Every edit on the tabs that were sent is seen in its own cell, so a formula that reads only those may change
' freely. One that reads further may hide an edit, and may move by no more than the days that have passed.
Private Sub UndoTicks(ByVal area As Range, ByVal wanted As Collection, ByRef grid As Variant, _
        ByVal gridBefore As Variant, ByVal formulasBefore As Variant, ByVal passed As Double)
    Dim formulas As Variant
    Dim outside As Collection
    Dim ticked As Boolean
    Dim r As Long
    Dim c As Long

    formulas = FormulasOf(area)
    For r = 1 To UBound(grid, 1)
        For c = 1 To UBound(grid, 2)
            If Differ(grid(r, c), gridBefore(r, c)) Then
                If Not area.Cells(r, c).HasFormula Then Exit Sub
                ticked = IsWithin(grid(r, c), gridBefore(r, c), passed)
                If IsArray(formulas) And IsArray(formulasBefore) Then
                    If formulas(r, c) <> formulasBefore(r, c) Then Exit Sub
                    If outside Is Nothing Then Set outside = OutsideNames(area.Worksheet.Parent, wanted)
                    If Not ticked Then ticked = Not ReadsFurther(formulas(r, c), wanted, outside)
                End If
                If Not ticked Then Exit Sub
                grid(r, c) = gridBefore(r, c)
            End If
        Next c
    Next r
End Sub

Private Function Differ(ByVal one As Variant, ByVal other As Variant) As Boolean
    If VarType(one) <> VarType(other) Then
        Differ = True
    ElseIf IsError(one) Then
        Differ = CStr(one) <> CStr(other)
    Else
        Differ = one <> other
    End If
End Function

Private Function IsWithin(ByVal one As Variant, ByVal other As Variant, ByVal passed As Double) As Boolean
    If VarType(one) = vbDouble And VarType(other) = vbDouble Then IsWithin = Abs(one - other) <= passed
End Function

' What lets a formula read an unsent tab without naming it: INDIRECT, its tables, and defined names.
Private Function OutsideNames(ByVal book As Workbook, ByVal wanted As Collection) As Collection
    Dim found As Collection
    Dim sheet As Worksheet
    Dim laid As ListObject
    Dim defined As Object
    Dim bare As String
    Dim countBefore As Long

    Set found = New Collection
    found.Add "INDIRECT"
    For Each sheet In book.Worksheets
        If Not IsAmong(sheet.Name, wanted) Then
            For Each laid In sheet.ListObjects
                found.Add laid.Name
            Next laid
        End If
    Next sheet
    ' One name may stand for another.
    Do
        countBefore = found.Count
        For Each defined In book.Names
            bare = Mid$(defined.Name, InStrRev(defined.Name, "!") + 1)
            If Not IsAmong(bare, found) Then
                If ReadsFurther(defined.RefersTo, wanted, found) Then found.Add bare
            End If
        Next defined
    Loop While found.Count > countBefore
    Set OutsideNames = found
End Function

' Errs towards True.
Private Function ReadsFurther(ByVal formulaText As String, ByVal wanted As Collection, _
        ByVal outside As Collection) As Boolean
    Dim word As Variant
    Dim rest As String
    Dim place As Long

    rest = " " & formulaText & " "
    For Each word In wanted
        rest = Replace(rest, "'" & Replace(word, "'", "''") & "'!", " ")
        place = WordAt(rest, word & "!")
        Do While place > 0
            rest = Left$(rest, place - 1) & " " & Mid$(rest, place + Len(word) + 1)
            place = WordAt(rest, word & "!")
        Loop
    Next word
    ReadsFurther = InStr(rest, "!") > 0
    For Each word In outside
        If WordAt(rest, word) > 0 Then ReadsFurther = True
    Next word
End Function

' Where the word starts other than as the end of a longer name, or 0.
Private Function WordAt(ByVal rest As String, ByVal word As String) As Long
    Dim place As Long

    place = InStr(2, rest, word, vbTextCompare)
    Do While place > 0
        If InStr(" =(,;+-*/^&<>:@" & vbLf, Mid$(rest, place - 1, 1)) > 0 Then Exit Do
        place = InStr(place + 1, rest, word, vbTextCompare)
    Loop
    WordAt = place
End Function
