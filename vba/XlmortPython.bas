Attribute VB_Name = "XlmortPython"
' The connection to Python. XLPy and KillPy come from xlwings when the add-in is built.
Option Explicit
Option Private Module

Private Const BRIDGE As String = "xlmort.hosts.excel.bridge"

Private server As Object
Private failure As String

' Calls a function of the bridge module. If Python has died, it is started again, once.
Public Function CallPython(ByVal procedureName As String, ByVal request As Variant) As Variant
    Dim attempt As Long, problem As String
    If failure <> "" Then Err.Raise vbObjectError + 513, "xlmort", failure
    For attempt = 1 To 2
        On Error Resume Next
        Err.Clear
        If server Is Nothing Then Set server = XLPy()
        If Err.Number = 0 Then CallPython = server.CallUDF(BRIDGE, procedureName, request)
        If Err.Number = 0 Then Exit Function
        problem = Err.Description
        Set server = Nothing
        KillPy
        ForgetReasons
        On Error GoTo 0
    Next attempt
    ' Each start can take a minute to fail, so the rest of this calculation does not try.
    failure = "xlmort could not run Python. At a command prompt, run: xlmort doctor. " & problem
    Err.Raise vbObjectError + 513, "xlmort", failure
End Function

Public Sub AllowAnotherStart()
    failure = ""
End Sub
