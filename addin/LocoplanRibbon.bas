Attribute VB_Name = "LocoplanRibbon"
' The ribbon's callbacks, and the same commands as plain macros for an Excel without the ribbon tab.
Option Explicit

Public Sub OnOptimize(control As IRibbonControl)
    LocoplanOptimize
End Sub

Public Sub OnCheck(control As IRibbonControl)
    LocoplanCheck
End Sub

Public Sub OnEvent(control As IRibbonControl)
    LocoplanEvent
End Sub

Public Sub OnReplan(control As IRibbonControl)
    LocoplanReplan
End Sub

Public Sub OnIssue(control As IRibbonControl)
    LocoplanIssue
End Sub

Public Sub OnTry(control As IRibbonControl)
    LocoplanTry
End Sub

Public Sub OnCompare(control As IRibbonControl)
    LocoplanCompare
End Sub

Public Sub OnSize(control As IRibbonControl)
    LocoplanSize
End Sub

Public Sub OnNewScenario(control As IRibbonControl)
    LocoplanNewScenario
End Sub

Public Sub OnTemplate(control As IRibbonControl)
    LocoplanTemplate
End Sub

Public Sub OnSample(control As IRibbonControl)
    LocoplanSample
End Sub

Public Sub OnServer(control As IRibbonControl)
    LocoplanChooseServer
End Sub

Public Sub OnGetLabel(control As IRibbonControl, ByRef returnedVal)
    returnedVal = Say("label." & control.Tag)
End Sub

Public Sub OnGetSupertip(control As IRibbonControl, ByRef returnedVal)
    returnedVal = Say("tip." & control.Tag)
End Sub

Public Sub LocoplanOptimize()
    RunCommand "optimize", True
End Sub

Public Sub LocoplanCheck()
    RunCommand "check", True
End Sub

Public Sub LocoplanEvent()
    RunCommand "event", True
End Sub

Public Sub LocoplanReplan()
    RunCommand "replan", True
End Sub

Public Sub LocoplanIssue()
    RunCommand "issue", True
End Sub

Public Sub LocoplanTry()
    RunCommand "try", True
End Sub

Public Sub LocoplanCompare()
    RunCommand "compare", True
End Sub

Public Sub LocoplanSize()
    RunCommand "size", True
End Sub

Public Sub LocoplanNewScenario()
    RunCommand "scenario", True
End Sub

Public Sub LocoplanTemplate()
    RunCommand "template", False
End Sub

Public Sub LocoplanSample()
    RunCommand "sample", False
End Sub

Public Sub LocoplanChooseServer()
    RunCommand "connect", False
End Sub
