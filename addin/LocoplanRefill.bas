Attribute VB_Name = "LocoplanRefill"
' Puts new values on a result sheet. No row or column is deleted, so the user's formulas that point here survive.
Option Explicit
Option Private Module

' The sheet's table runs from headerRow to lastRow. Both are 0 where it has none.
' The grid carries the mark and the user's notes, so it is written before the old lines are cleared.
Public Sub Refill(ByVal sheet As Worksheet, ByVal grid As Variant, ByVal headerRow As Long, ByVal lastRow As Long)
    Dim kept As ListObject
    Dim keptArea As Range
    Dim filled As Range

    Set filled = Block(sheet, 1, 1, UBound(grid, 1), UBound(grid, 2))
    ShowAllRows sheet, True
    Set kept = TableToKeep(sheet, grid, headerRow)
    If Not kept Is Nothing Then
        Set keptArea = kept.HeaderRowRange.Resize(lastRow - headerRow + 1)
        CopyHeadings kept, grid
    End If
    sheet.UsedRange.UnMerge
    ClearArrays filled.Rows(filled.Rows.Count)
    ClearArrays filled.Columns(filled.Columns.Count)

    filled.Value2 = grid
    If Not kept Is Nothing Then kept.Resize keptArea
    ClearOutside filled, keptArea
    sheet.UsedRange.Hyperlinks.Delete
    ResetFormats sheet
    ' Once more, since a cell that was formatted as Text took its number as text.
    filled.Value2 = grid
    sheet.UsedRange.EntireRow.AutoFit
End Sub

' With a filter of any kind on, Excel would fill and clear the visible rows only.
Public Sub ShowAllRows(ByVal sheet As Worksheet, ByVal dropFilter As Boolean)
    Dim laid As ListObject

    For Each laid In sheet.ListObjects
        If laid.ShowAutoFilter Then
            If laid.AutoFilter.FilterMode Then laid.AutoFilter.ShowAllData
        End If
    Next laid
    If sheet.FilterMode Then sheet.ShowAllData
    If dropFilter And sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    sheet.UsedRange.EntireRow.Hidden = False
End Sub

' Excel refuses to write over part of an array formula, so those on the edge of the grid go first.
Private Sub ClearArrays(ByVal edge As Range)
    Dim cell As Range

    If Not IsNull(edge.HasFormula) Then
        If Not edge.HasFormula Then Exit Sub
    End If
    For Each cell In edge.Cells
        If cell.HasArray Then cell.CurrentArray.ClearContents
    Next cell
End Sub

Public Sub PutValues(ByVal corner As Range, ByVal grid As Variant)
    corner.Resize(UBound(grid, 1), UBound(grid, 2)).Value2 = grid
End Sub

' Formulas and pivot tables may know the user's Excel table by name, so it stays while its columns do.
' Any other becomes plain cells, since Excel cannot move a table without the formulas that point at its cells.
Private Function TableToKeep(ByVal sheet As Worksheet, ByRef grid As Variant, ByVal headerRow As Long) As ListObject
    Dim laid As ListObject
    Dim kept As ListObject
    Dim place As Long

    For place = sheet.ListObjects.Count To 1 Step -1
        Set laid = sheet.ListObjects(place)
        If kept Is Nothing And HasItsColumns(laid, grid, headerRow) Then
            If laid.ShowTotals Then laid.ShowTotals = False
            Set kept = laid
        Else
            laid.Unlist
        End If
    Next place
    Set TableToKeep = kept
End Function

' Columns that the user added at the right end may stay there.
Private Function HasItsColumns(ByVal laid As ListObject, ByRef grid As Variant, ByVal headerRow As Long) As Boolean
    Dim heading As Variant
    Dim place As Long
    Dim c As Long

    If Not laid.ShowHeaders Or laid.Range.Row <> headerRow Then Exit Function
    For place = 1 To laid.ListColumns.Count
        c = laid.Range.Column + place - 1
        heading = Empty
        If c <= UBound(grid, 2) Then heading = grid(headerRow, c)
        If place = 1 Or Not IsEmpty(heading) Then
            If CStr(heading) <> "'" & laid.ListColumns(place).Name Then Exit Function
        End If
    Next place
    HasItsColumns = True
End Function

' Excel renames a column whose header is emptied, so the table's headers go in the grid too.
Private Sub CopyHeadings(ByVal kept As ListObject, ByRef grid As Variant)
    Dim place As Long
    Dim c As Long

    For place = 1 To kept.ListColumns.Count
        c = kept.Range.Column + place - 1
        If c <= UBound(grid, 2) Then grid(kept.Range.Row, c) = "'" & kept.ListColumns(place).Name
    Next place
End Sub

' All but the filled block, and the headers of a kept table that reaches further right.
Private Sub ClearOutside(ByVal filled As Range, ByVal keptArea As Range)
    Dim sheet As Worksheet
    Dim beside As Long
    Dim lastColumn As Long
    Dim headerRow As Long
    Dim pastHeader As Long

    Set sheet = filled.Worksheet
    beside = filled.Columns.Count + 1
    lastColumn = sheet.Columns.Count
    pastHeader = beside
    If Not keptArea Is Nothing Then
        headerRow = keptArea.Row
        pastHeader = Application.WorksheetFunction.Max(beside, keptArea.Column + keptArea.Columns.Count)
    End If
    ' An array formula may lie across two of these blocks, and can only be cleared whole.
    With sheet.UsedRange
        ClearArrays Block(sheet, filled.Rows.Count + 1, 1, filled.Rows.Count + 1, .Column + .Columns.Count - 1)
    End With
    ClearBlock sheet, filled.Rows.Count + 1, 1, sheet.Rows.Count, lastColumn
    ClearBlock sheet, 1, pastHeader, filled.Rows.Count, lastColumn
    ClearBlock sheet, 1, beside, headerRow - 1, pastHeader - 1
    ClearBlock sheet, headerRow + 1, beside, filled.Rows.Count, pastHeader - 1
End Sub

Private Sub ClearBlock(ByVal sheet As Worksheet, ByVal firstRow As Long, ByVal firstColumn As Long, _
        ByVal lastRow As Long, ByVal lastColumn As Long)
    If firstRow <= lastRow And firstColumn <= lastColumn Then
        Block(sheet, firstRow, firstColumn, lastRow, lastColumn).ClearContents
    End If
End Sub

' ClearFormats would take the user's conditional formats too.
Private Sub ResetFormats(ByVal sheet As Worksheet)
    If sheet.Cells.FormatConditions.Count = 0 Then
        sheet.Cells.ClearFormats
    Else
        sheet.Cells.Style = "Normal"
    End If
End Sub
