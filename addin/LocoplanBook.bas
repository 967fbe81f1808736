Attribute VB_Name = "LocoplanBook"
' A workbook as JSON: every tab's name, title cell and headings, and in full the tabs that the server asked for.
Option Explicit
Option Private Module

' How far a tab that was not asked for is searched for headings. The server has the same figures.
Private Const TOP_ROWS As Long = 20
Private Const TOP_COLUMNS As Long = 30
Private Const LONGEST_HEADING As Long = 60

Public Function DescribeBook(ByVal book As Workbook) As String
    If book Is Nothing Then
        DescribeBook = "{}"
    Else
        DescribeBook = "{""active_sheet_index"":" & (book.ActiveSheet.Index - 1) _
            & ",""date1904"":" & Truth(book.Date1904) & ",""protected"":" & Truth(book.ProtectStructure) & "}"
    End If
End Function

' Chart sheets are listed too, so that their names count as taken.
' Given the same readings again, this gives the same text unless more than a clock has changed.
Public Function DescribeTabs(ByVal book As Workbook, ByVal wanted As Collection, ByVal mostCells As Long, _
        ByVal readings As Collection) As String
    Dim sheet As Object
    Dim tabsJson As String
    Dim place As Long

    If Not book Is Nothing Then
        For place = 1 To book.Sheets.Count
            Set sheet = book.Sheets(place)
            tabsJson = tabsJson & ",{""name"":" & Quoted(sheet.Name) _
                & ",""hidden"":" & Truth(sheet.Visible <> xlSheetVisible)
            If TypeName(sheet) <> "Worksheet" Then
                tabsJson = tabsJson & ",""whole"":true,""values"":[[]]}"
            Else
                tabsJson = tabsJson & ",""protected"":" & Truth(sheet.ProtectContents Or sheet.ProtectDrawingObjects)
                If IsAmong(sheet.Name, wanted) Then
                    tabsJson = tabsJson & ",""whole"":true," & WholeSheet(sheet, mostCells, wanted, readings) & "}"
                Else
                    tabsJson = tabsJson & "," & TitleOnly(sheet, readings)
                    If wanted.Count > 0 Then tabsJson = tabsJson & ",""headings"":" & Headings(sheet, readings)
                    tabsJson = tabsJson & "}"
                End If
            End If
        Next place
    End If
    DescribeTabs = "[" & Mid$(tabsJson, 2) & "]"
End Function

Public Function IsAmong(ByVal tabName As String, ByVal wanted As Collection) As Boolean
    Dim candidate As Variant

    For Each candidate In wanted
        If candidate = tabName Then IsAmong = True
    Next candidate
End Function

' Only text is a title.
Private Function TitleOnly(ByVal sheet As Worksheet, ByVal readings As Collection) As String
    Dim title As Variant

    title = SteadyTitle(sheet, readings)
    If VarType(title) <> vbString Then title = Empty
    TitleOnly = """values"":[[" & CellJson(title) & "]]"
End Function

' The short texts of the row near the top that has the most, by which the server knows a table under another name.
' No plan is made from them, so the first reading stands whatever is typed there during the wait.
Private Function Headings(ByVal sheet As Worksheet, ByVal readings As Collection) As String
    Dim corner As Variant
    Dim found As String
    Dim best As String
    Dim texts As Long
    Dim most As Long
    Dim r As Long
    Dim c As Long

    On Error Resume Next
    best = readings.Item("headings:" & sheet.Name)
    On Error GoTo 0
    If best = "" Then
        With sheet.UsedRange
            r = .Row + .Rows.Count - 1
            c = .Column + .Columns.Count - 1
        End With
        ' A single cell would not come as an array.
        If c = 1 Then c = 2
        corner = Block(sheet, 1, 1, IIf(r < TOP_ROWS, r, TOP_ROWS), IIf(c < TOP_COLUMNS, c, TOP_COLUMNS)).Value2
        For r = 1 To UBound(corner, 1)
            found = ""
            texts = 0
            For c = 1 To UBound(corner, 2)
                If VarType(corner(r, c)) = vbString Then
                    If Len(corner(r, c)) > 0 And Len(corner(r, c)) <= LONGEST_HEADING Then
                        found = found & "," & Quoted(corner(r, c))
                        texts = texts + 1
                    End If
                End If
            Next c
            If texts > most Then
                most = texts
                best = found
            End If
        Next r
        best = "[" & Mid$(best, 2) & "]"
        readings.Add best, "headings:" & sheet.Name
    End If
    Headings = best
End Function

' Value2 gives bare numbers, which no regional setting or date system has touched.
Private Function WholeSheet(ByVal sheet As Worksheet, ByVal mostCells As Long, ByVal wanted As Collection, _
        ByVal readings As Collection) As String
    Dim grid As Variant
    Dim rowsJson() As String
    Dim cellsJson() As String
    Dim hasNumbers() As Boolean
    Dim formatsJson As String
    Dim hiddenJson As String
    Dim columnsJson As String
    Dim struckJson As String
    Dim lastRow As Long
    Dim lastColumn As Long
    Dim r As Long
    Dim c As Long

    With sheet.UsedRange
        lastRow = .Row + .Rows.Count - 1
        lastColumn = .Column + .Columns.Count - 1
    End With
    lastRow = LastFilled(sheet, lastRow, lastColumn, True)
    lastColumn = LastFilled(sheet, lastRow, lastColumn, False)
    If CDbl(lastRow) * lastColumn > mostCells Then
        WholeSheet = """too_large"":true," & TitleOnly(sheet, readings)
        Exit Function
    End If

    ' A single cell would not come as an array.
    If lastRow = 1 And lastColumn = 1 Then lastColumn = 2
    grid = SteadyValues(Block(sheet, 1, 1, lastRow, lastColumn), wanted, readings)
    ReDim rowsJson(1 To lastRow)
    ReDim cellsJson(1 To lastColumn)
    ReDim hasNumbers(1 To lastColumn)
    For r = 1 To lastRow
        For c = 1 To lastColumn
            cellsJson(c) = CellJson(grid(r, c))
            If VarType(grid(r, c)) = vbDouble Then hasNumbers(c) = True
        Next c
        rowsJson(r) = "[" & Join(cellsJson, ",") & "]"
        If sheet.Rows(r).Hidden Then hiddenJson = hiddenJson & "," & (r - 1)
    Next r
    For c = 1 To lastColumn
        If hasNumbers(c) Then formatsJson = formatsJson & FormatRuns(sheet, c, 1, lastRow)
        If sheet.Columns(c).Hidden Then columnsJson = columnsJson & "," & (c - 1)
        struckJson = struckJson & StruckRuns(sheet, c, 1, lastRow)
    Next c
    WholeSheet = """values"":[" & Join(rowsJson, ",") & "],""formats"":[" & Mid$(formatsJson, 2) _
        & "],""hidden_rows"":[" & Mid$(hiddenJson, 2) _
        & "],""hidden_columns"":[" & Mid$(columnsJson, 2) & "],""struck"":[" & Mid$(struckJson, 2) _
        & "],""merged"":[" & Mid$(MergedAreas(sheet, 1, lastRow, lastColumn), 2) & "]"
End Function

' UsedRange counts stray formats, and Find skips filtered rows and resets the user's Find box.
Private Function LastFilled(ByVal sheet As Worksheet, ByVal lastRow As Long, ByVal lastColumn As Long, _
        ByVal byRows As Boolean) As Long
    Dim rest As Range
    Dim low As Long
    Dim high As Long
    Dim middle As Long

    low = 1
    If byRows Then high = lastRow Else high = lastColumn
    ' Most sheets are filled to their end, so that is tried first.
    middle = high
    Do While low < high
        If byRows Then
            Set rest = Block(sheet, middle, 1, high, lastColumn)
        Else
            Set rest = Block(sheet, 1, middle, lastRow, high)
        End If
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
        middle = (low + high + 1) \ 2
    Loop
    LastFilled = low
End Function

' NumberFormat is Null where cells differ, so halving finds a column's few runs in few calls.
Private Function FormatRuns(ByVal sheet As Worksheet, ByVal c As Long, ByVal firstRow As Long, _
        ByVal lastRow As Long) As String
    Dim code As Variant
    Dim middle As Long

    code = Block(sheet, firstRow, c, lastRow, c).NumberFormat
    If Not IsNull(code) Then
        If code <> "General" Then
            FormatRuns = ",[" & (c - 1) & "," & (firstRow - 1) & "," & (lastRow - 1) & "," & Quoted(code) & "]"
        End If
    ElseIf firstRow < lastRow Then
        middle = (firstRow + lastRow) \ 2
        FormatRuns = FormatRuns(sheet, c, firstRow, middle) & FormatRuns(sheet, c, middle + 1, lastRow)
    End If
End Function

' Strikethrough is Null where cells differ, and in one cell of which only a part is struck.
Private Function StruckRuns(ByVal sheet As Worksheet, ByVal c As Long, ByVal firstRow As Long, _
        ByVal lastRow As Long) As String
    Dim struck As Variant
    Dim middle As Long

    struck = Block(sheet, firstRow, c, lastRow, c).Font.Strikethrough
    If IsNull(struck) And firstRow < lastRow Then
        middle = (firstRow + lastRow) \ 2
        StruckRuns = StruckRuns(sheet, c, firstRow, middle) & StruckRuns(sheet, c, middle + 1, lastRow)
    Else
        If IsNull(struck) Then struck = True
        If struck Then StruckRuns = ",[" & (c - 1) & "," & (firstRow - 1) & "," & (lastRow - 1) & "]"
    End If
End Function

' MergeCells is False only where no cell is merged.
Private Function MergedAreas(ByVal sheet As Worksheet, ByVal firstRow As Long, ByVal lastRow As Long, _
        ByVal lastColumn As Long) As String
    Dim anyMerged As Variant
    Dim area As Range
    Dim found As String
    Dim middle As Long
    Dim c As Long

    anyMerged = Block(sheet, firstRow, 1, lastRow, lastColumn).MergeCells
    If IsNull(anyMerged) Then anyMerged = True
    If Not anyMerged Then Exit Function
    If firstRow < lastRow Then
        middle = (firstRow + lastRow) \ 2
        found = MergedAreas(sheet, firstRow, middle, lastColumn) & MergedAreas(sheet, middle + 1, lastRow, lastColumn)
    Else
        For c = 1 To lastColumn
            Set area = sheet.Cells(firstRow, c).MergeArea
            If area.Row = firstRow And area.Column = c And area.Rows.Count + area.Columns.Count > 2 Then
                found = found & ",[" & (firstRow - 1) & "," & (c - 1) & "," & (firstRow + area.Rows.Count - 2) _
                    & "," & (c + area.Columns.Count - 2) & "]"
            End If
        Next c
    End If
    MergedAreas = found
End Function

Public Function Block(ByVal sheet As Worksheet, ByVal firstRow As Long, ByVal firstColumn As Long, _
        ByVal lastRow As Long, ByVal lastColumn As Long) As Range
    Set Block = sheet.Range(sheet.Cells(firstRow, firstColumn), sheet.Cells(lastRow, lastColumn))
End Function

Private Function CellJson(ByVal held As Variant) As String
    Select Case VarType(held)
    Case vbEmpty
        CellJson = "null"
    Case vbString
        CellJson = Quoted(held)
    Case vbBoolean
        CellJson = Truth(held)
    Case vbError
        CellJson = Quoted(ErrorName(held))
    Case Else
        ' Str always writes a decimal point, but no zero before it.
        CellJson = Replace(Trim$(Str$(held)), "-.", "-0.")
        If Left$(CellJson, 1) = "." Then CellJson = "0" & CellJson
    End Select
End Function

' CStr gives "Error 2042" in Excel's own language, so only the number is read.
Private Function ErrorName(ByVal held As Variant) As String
    Select Case Right$(CStr(held), 4)
    Case "2000"
        ErrorName = "#NULL!"
    Case "2007"
        ErrorName = "#DIV/0!"
    Case "2023"
        ErrorName = "#REF!"
    Case "2029"
        ErrorName = "#NAME?"
    Case "2036"
        ErrorName = "#NUM!"
    Case "2042"
        ErrorName = "#N/A"
    Case "2045"
        ErrorName = "#SPILL!"
    Case "2050"
        ErrorName = "#CALC!"
    Case Else
        ErrorName = "#VALUE!"
    End Select
End Function

Private Function Truth(ByVal flag As Boolean) As String
    If flag Then Truth = "true" Else Truth = "false"
End Function
