Attribute VB_Name = "LocoplanFiles"
' Temporary files, for the pictures and workbooks that Excel takes only from files, and for curl's answers.
Option Explicit
Option Private Module

Public Function SaveTemporary(ByVal base64 As String, ByVal fileName As String) As String
    Dim filePath As String
    Dim handle As Integer

    If Not (fileName Like "*.png" Or fileName Like "*.xlsx") Or fileName Like "*[!A-Za-z0-9._-]*" Then Err.Raise 52
    handle = FreeFile
    #If Mac Then
        ' HOME is Excel's own sandbox, where it may write without asking.
        filePath = Environ$("HOME") & "/" & fileName
        Open filePath & ".txt" For Output As #handle
        Print #handle, base64;
        Close #handle
        ExecuteInShell "cd ""$HOME"" && base64 -D < ./" & fileName & ".txt > ./" & fileName
        RemoveFile filePath & ".txt"
    #Else
        Dim decoder As Object
        Dim bytes() As Byte

        Set decoder = CreateObject("MSXML2.DOMDocument").createElement("file")
        decoder.DataType = "bin.base64"
        decoder.Text = base64
        bytes = decoder.nodeTypedValue
        filePath = Environ$("TEMP") & "\" & fileName
        ' Binary mode would keep the end of a longer file of that name.
        RemoveFile filePath
        Open filePath For Binary Access Write As #handle
        Put #handle, 1, bytes
        Close #handle
    #End If
    SaveTemporary = filePath
End Function

#If Mac Then
' Reads a file of Excel's sandbox in one go, one byte to a letter, and removes it.
Public Function TakeTemporary(ByVal fileName As String) As String
    Dim filePath As String
    Dim contents As String
    Dim handle As Integer

    filePath = Environ$("HOME") & "/" & fileName
    handle = FreeFile
    Open filePath For Binary Access Read As #handle
    contents = Space$(LOF(handle))
    Get #handle, 1, contents
    Close #handle
    RemoveFile filePath
    TakeTemporary = contents
End Function
#End If

Public Sub RemoveFile(ByVal filePath As String)
    On Error Resume Next
    Kill filePath
End Sub

' WebClient calls this by name. xlwings keeps its own in a module that needs its Python launcher.
Public Function CreateGUID() As String
    Randomize
    CreateGUID = Hex$(CLng(Timer * 100)) & "-" & Hex$(CLng(Rnd * 16777215))
End Function
