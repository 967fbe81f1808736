Attribute VB_Name = "LocoplanExcel"
' Excel's own settings, switched off while sheets are written and always put back.
Option Explicit
Option Private Module

Private changing As Boolean
Private screenBefore As Boolean
Private eventsBefore As Boolean
Private alertsBefore As Boolean
Private calculationBefore As Long

Public Sub BeginChanges(ByVal book As Workbook)
    If changing Then Exit Sub
    ' Grouped tabs would be added, copied and filtered together.
    book.ActiveSheet.Select
    screenBefore = Application.ScreenUpdating
    eventsBefore = Application.EnableEvents
    alertsBefore = Application.DisplayAlerts
    calculationBefore = Application.Calculation
    changing = True
    ' Esc between two sheets would leave parts of two plans.
    Application.EnableCancelKey = xlDisabled
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    Application.Calculation = xlCalculationManual
End Sub

Public Function IsChanging() As Boolean
    IsChanging = changing
End Function

Public Sub EndChanges()
    If Not changing Then Exit Sub
    changing = False
    On Error Resume Next
    Application.Calculation = calculationBefore
    Application.DisplayAlerts = alertsBefore
    Application.EnableEvents = eventsBefore
    Application.ScreenUpdating = screenBefore
    Application.EnableCancelKey = xlErrorHandler
End Sub

' While a cell is being edited Excel refuses every change, even this one that changes nothing.
Public Function TakesChanges() As Boolean
    Dim host As Object

    On Error GoTo Refusal
    Set host = Application
    host.Interactive = host.Interactive
    TakesChanges = True
Refusal:
End Function

' False hands the status bar back to Excel. Excel refuses either while a cell is being edited.
Public Sub ShowStatus(ByVal shown As Variant)
    On Error Resume Next
    Application.StatusBar = shown
End Sub

' Another macro's text on the status bar. Where there is none, Excel answers False, or that word as text.
Public Function OthersStatus() As String
    Dim shown As Variant

    shown = Application.StatusBar
    If VarType(shown) <> vbString Then Exit Function
    Select Case UCase$(shown)
    Case "FALSE", "FALSO", UCase$(CStr(False))
    Case Else
        OthersStatus = shown
    End Select
End Function
