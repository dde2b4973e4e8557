Attribute VB_Name = "XlmortButtons"
' What the buttons of the xlmort tab do.
Option Explicit

' Any other tag is the name of a template.
Public Sub Press(ByVal buttonTag As String)
    On Error GoTo failed
    theListener.Listen
    thePython.AllowAnotherStart
    Select Case buttonTag
        Case "refresh"
            RefreshEverything
        Case "explain"
            Explain
        Case "manual"
            theHelp.OpenManual
        Case "functions"
            theHelp.ListFunctions
        Case "self-test"
            theSelfTest.Perform
        Case Else
            OpenTemplate buttonTag
    End Select
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "xlmort"
End Sub

' Opens an unsaved copy. The values saved in a template prove nothing about this computer.
Private Sub OpenTemplate(ByVal templateName As String)
    Dim book As Workbook
    Set book = OpenedUnprepared(thePython.Ask("template_path", Array(templateName)))
    theWorkbooks.Prepare book, True
    If Application.Calculation = xlCalculationManual Then Application.Calculate
End Sub

' With events on, the workbook would be prepared twice.
Private Function OpenedUnprepared(ByVal template As String) As Workbook
    Dim eventsWere As Boolean, problem As String
    eventsWere = Application.EnableEvents
    Application.EnableEvents = False
    On Error Resume Next
    Set OpenedUnprepared = Workbooks.Add(template)
    problem = Err.Description
    On Error GoTo 0
    Application.EnableEvents = eventsWere
    If problem <> "" Then Err.Raise 1004, "xlmort", problem
End Function

Private Sub RefreshEverything()
    Dim changed As String
    If ActiveWorkbook Is Nothing Then Exit Sub
    theCalls.EndCalculation
    If thePython.HasAnswered() Then changed = thePython.Ask("changed_files", Array())
    theWorkbooks.RepairAndCalculateAll ActiveWorkbook
    If changed <> "" Then theStatus.Announce "xlmort: " & changed & " changed, so the results were calculated again."
End Sub

Private Sub Explain()
    Dim reason As Variant
    If ActiveCell Is Nothing Then Exit Sub
    If IsError(ActiveCell.Value2) Then
        ' An error saved with the workbook has no reason until it is calculated again.
        On Error Resume Next
        ActiveCell.Calculate
        On Error GoTo 0
    End If
    reason = theCalls.ResultOf("MORT_WHY", Array(ActiveCell))
    If reason = "" Then reason = "The selected cell does not hold an error."
    MsgBox reason, vbInformation, "xlmort"
End Sub
