Attribute VB_Name = "XlmortPython"
' The connection to Python, which xlwings starts and hosts.
Option Explicit

Private Const CHANNEL_MODULE As String = "xlmort.hosts.excel.channel"
' Python answers within a second, with this if it has not finished. Excel therefore never asks about
' "waiting for another application", and Esc can be noticed.
Private Const STILL_RUNNING As Long = 1
Private Const ESC_PRESSED As Long = 18
Private Const CANNOT_RUN As String = "xlmort could not run Python. At a command prompt, run: xlmort doctor. "

' Its default member takes every call, which saves COM a trip to look up a name.
Private channel As Object
Private isLoaded As Boolean
Private failure As String

' Calls a function of the bridge module. If Python has died, it is started again, once.
Public Function Ask(ByVal procedureName As String, ByVal request As Variant, Optional ByVal activity As String = "Python") As Variant
    Dim attempt As Long, answer As Variant, problem As String
    If failure = "" Then
        For attempt = 1 To 2
            If Tried(procedureName, request, activity, answer, problem) Then
                Ask = answer
                Exit Function
            End If
            Halt
        Next attempt
        ' Each start can take a minute to fail, so the rest of this calculation does not try.
        failure = CANNOT_RUN & problem
    End If
    Err.Raise vbObjectError + 513, "xlmort", failure
End Function

' Excel waits only until xlwings answers. Python then loads xlmort while the user carries on.
Public Sub StartEarly()
    If failure <> "" Then Exit Sub
    On Error GoTo failed
    Connect
    Exit Sub
failed:
    theStatus.Display CANNOT_RUN & Err.Description
End Sub

' Until then it has read no file, and a question would have to wait while it loads.
Public Function HasAnswered() As Boolean
    HasAnswered = isLoaded
End Function

Public Sub AllowAnotherStart()
    failure = ""
End Sub

' Ends whatever Python is doing, and the rest of this calculation.
Public Sub StopForEsc()
    Halt
    failure = "xlmort was stopped with Esc, so some results are missing. Choose Refresh on the xlmort tab."
End Sub

Public Sub Halt()
    Set channel = Nothing
    isLoaded = False
    theErrors.ForgetReasons
    On Error Resume Next
    theLoader.KillPy
End Sub

Private Sub Connect()
    Dim server As Object
    If Not channel Is Nothing Then Exit Sub
    Set server = theLoader.XLPy()
    Set channel = server.CallUDF(CHANNEL_MODULE, "connect", Array())
End Sub

Private Function Tried(ByVal procedureName As String, ByRef request As Variant, ByVal activity As String, ByRef answer As Variant, ByRef problem As String) As Boolean
    Dim waited As Long, progress As String
    On Error GoTo failed
    Connect
    answer = channel(procedureName, request)
    Do While IsUnfinished(answer)
        waited = waited + 1
        progress = channel("progress", Array())
        If progress <> "" Then progress = progress & ". "
        theStatus.Display "xlmort: " & activity & " has been running for " & waited & " s. " & progress & "Esc stops it."
        answer = channel("wait", Array())
    Loop
    If waited > 0 Then theStatus.Display ""
    isLoaded = True
    Tried = True
    Exit Function
failed:
    If Err.Number = ESC_PRESSED Then Err.Raise ESC_PRESSED
    problem = Err.Description
End Function

Private Function IsUnfinished(ByRef answer As Variant) As Boolean
    If VarType(answer) = vbLong Then IsUnfinished = (answer = STILL_RUNNING)
End Function
